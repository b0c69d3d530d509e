{-# LANGUAGE BangPatterns, DeriveTraversable, GADTs, GeneralizedNewtypeDeriving #-}
{-# LANGUAGE PatternSynonyms, RankNTypes, ViewPatterns #-}
-- | The types, classes and patterns that generated programs use. whnf reads this file too.
module Fixtures where

import Control.Applicative
import Control.Monad
import Data.IORef
import System.IO.Unsafe (unsafePerformIO)

data Colour = Red | Green | Blue deriving (Eq, Ord, Show, Enum, Bounded)

data Tree a = Leaf | Node (Tree a) a (Tree a)
  deriving (Eq, Ord, Show, Functor, Foldable, Traversable)

data Half a b = Half !a b deriving (Eq, Ord, Show, Functor, Foldable, Traversable)

data Box a = Box a deriving (Eq, Ord, Show, Functor, Foldable, Traversable)

newtype Wrap a = Wrap {unwrap :: a}
  deriving (Eq, Ord, Show, Num, Semigroup, Monoid, Functor, Foldable, Traversable)

data Account = Account {balance :: !Int, limit :: Int, history :: [Int]} deriving (Eq, Ord, Show)

-- | For wildcards and puns, which hide the selectors.
data Options = Options {width :: Int, verbose :: !Bool}

data Term a where
  Number :: Int -> Term Int
  Truth :: !Bool -> Term Bool
  If :: Term Bool -> Term a -> Term a -> Term a

eval :: Term a -> a
eval (Number n) = n
eval (Truth b) = b
eval (If c t e) = if eval c then eval t else eval e

data Some = forall a. Sized a => Some a

-- | A number whose methods are as lazy as they can be.
data Loose = Nil | Loose Int

instance Eq Loose where
  _ == _ = True

instance Ord Loose where
  compare _ Nil = GT
  compare _ _ = LT
  _ < _ = False
  max a _ = a

instance Show Loose where
  show _ = "loose"

instance Num Loose where
  a + b = Loose (size a + size b)
  _ * b = b
  a - _ = a
  negate _ = Nil
  abs = id
  signum = Loose . size
  fromInteger = Loose . fromInteger

instance Semigroup Loose where
  _ <> b = b

instance Monoid Loose where
  mempty = Nil

class Sized a where
  size :: a -> Int
  size _ = 1
  padded :: a -> Int -> Int
  padded x n = size x + n

class Sized a => Ranked a where
  better :: a -> a -> a
  better a b = if size a > size b then a else b

instance Sized Int where
  size = id

instance Sized Bool where
  padded b n = if b then n else 0

instance Sized Colour

instance Sized Loose where
  size Nil = 0
  size (Loose n) = n

instance Sized a => Sized [a] where
  size = sum . map size

instance Sized a => Sized (Maybe a) where
  size = maybe 0 size
  padded Nothing _ = 0
  padded (Just x) n = padded x n

instance (Sized a, Sized b) => Sized (a, b) where
  size ~(a, b) = padded a (size b)

instance Ranked Int
instance Ranked Colour

instance Ranked Bool where
  better a _ = a

instance Ranked a => Ranked (Maybe a) where
  better = liftA2 better

-- | A monad whose bind forces neither side.
instance Applicative Box where
  pure = Box
  (<*>) = ap

instance Monad Box where
  ~(Box a) >>= k = Box (case k a of Box b -> b)

newtype Parser a = Parser {parse :: [Int] -> Maybe (a, [Int])} deriving (Functor)

instance Applicative Parser where
  pure x = Parser (\input -> Just (x, input))
  (<*>) = ap

instance Monad Parser where
  p >>= k = Parser $ \input -> case parse p input of
    Nothing -> Nothing
    Just (x, rest) -> parse (k x) rest

instance MonadFail Parser where
  fail _ = empty

instance Alternative Parser where
  empty = Parser (const Nothing)
  p <|> q = Parser (\input -> parse p input <|> parse q input)

instance MonadPlus Parser

pattern Zero :: Int
pattern Zero = 0

pattern Next :: Int -> Int
pattern Next n <- (\m -> if m > 0 then Just (m - 1) else Nothing -> Just n)
  where Next n = n + 1

pattern Anything :: a -> a
pattern Anything x = x

pattern Forced :: a -> a
pattern Forced x <- !x
  where Forced x = x

pattern Lazily :: a -> b -> (a, b)
pattern Lazily a b <- ~(a, b)
  where Lazily !a b = (a, b)

pattern Swapped :: b -> a -> (a, b)
pattern Swapped {latter, former} = (former, latter)

infixr 5 +>
(+>) :: a -> b -> b
_ +> b = b

infixl 4 <+
(<+) :: a -> b -> a
a <+ !_ = a

onBoth :: (forall x. x -> x) -> (a, b) -> (a, b)
onBoth f (a, b) = (f a, f b)

-- | State that outlives a call, so that writing to it is a visible effect.
cell :: IORef Int
cell = unsafePerformIO (newIORef 1)
{-# NOINLINE cell #-}
