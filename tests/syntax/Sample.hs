{-# LANGUAGE CPP, LambdaCase, MagicHash, PatternSynonyms, QuasiQuotes, TemplateHaskell #-}
-- | A little of everything, to be cut short and damaged.
module Sample (Tree (..), pattern Twig, size, (<+>), module Data.List) where

import Data.List hiding (insert)
import qualified Data.Map as Map

#define STRICT(f) f x | x `seq` False = undefined
#if MIN_VERSION_base(4,9,0) && !defined(OLD)
infixr 5 <+>
#else
infixl 5 <+>
#endif

data Tree a = Leaf | Node { left, right :: !(Tree a), value :: a } deriving (Eq, Show)

data Term :: * -> * where
  Number :: {-# UNPACK #-} !Int -> Term Int

pattern Twig x <- Node Leaf Leaf x where Twig x = Node Leaf Leaf x

class Eq a => Sized a where
  size :: forall b. Num b ⇒ a → b
  size _ = 0x1F

instance Eq a => Sized (Tree a) where
  size = \case { Leaf -> 0; n@Node {..} -> size left + size (right n) }

(<+>) :: [a] -> [a] -> [a]
[] <+> ~ys = ys
(x : xs) <+> !ys
  | null ys, let z = 'λ' = [y | y <- x : xs, then reverse]
  | otherwise = x : xs <+> ys

STRICT(größe)
größe n = do
  let (a, b) = (-1.5e3, "gap\
    \ \"☃\"")
  if n > 0
  then print (Map.size $(table) `div` I# 2#)
  else mapM_ (`go` [text|a|b|]) [1, 3 .. n]
 where go _ _ = [| pure 'size |]
