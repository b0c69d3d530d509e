{-# LANGUAGE FlexibleContexts, FlexibleInstances, GADTs, KindSignatures #-}
{-# LANGUAGE ScopedTypeVariables, UndecidableInstances #-}
-- | Random values of each type, their variants with a bomb inside, and a way to take values apart.
module Sample (Sample (..), Value (..), Hole (..), Part (..), Gen, generate, field) where

import Control.Applicative
import Control.Exception
import Control.Monad
import Control.Monad.Except
import Control.Monad.Reader
import qualified Control.Monad.State.Lazy as Lazy
import Control.Monad.State.Strict
import Control.Monad.Trans.Maybe
import qualified Control.Monad.Writer.Lazy as Lazy
import Control.Monad.Writer.Strict
import Data.Bits (shiftR)
import Data.Foldable (toList)
import Data.Functor.Identity
import Data.IORef
import qualified Data.IntMap as IntMap
import Data.Kind (Type)
import Data.List.NonEmpty (NonEmpty (..))
import qualified Data.Map as Map
import Data.Monoid (All (..), Any (..), Dual (..), Endo (..), First (..), Last (..), Product (..), Sum (..))
import Data.Ord (Down (..))
import qualified Data.Sequence as Seq
import qualified Data.Set as Set
import qualified Data.Text as Text
import Data.Typeable
import Data.Word (Word64)
import Fixtures
import StrictFixtures
import System.IO.Unsafe (unsafePerformIO)

data Value a = Value
  { source :: String
  , whole :: a
  , holes :: [Hole a]
  , isStrictFunction :: Bool
  }

-- | The value with a bomb at one place. Each letter of the place is a step inwards: a digit for
-- a field, @t@ for any tail or subtree, @e@ for any element, @c@ for the result of a call.
data Hole a = Hole {place :: String, holeSource :: String, holed :: a}

instance Functor Value where
  fmap = liftA

instance Applicative Value where
  pure = named ""
  Value sf f hf _ <*> Value sx x hx _ = Value (sf <+> sx) (f x) (inFunction ++ inArgument) False
    where
      inFunction = [Hole p (s <+> sx) (g x) | Hole p s g <- hf]
      inArgument = [Hole p (sf <+> s) (f y) | Hole p s y <- hx]
      a <+> b = a ++ " " ++ if ' ' `elem` b then "(" ++ b ++ ")" else b

named :: String -> a -> Value a
named s x = Value s x [] False

bomb :: String -> Hole a
bomb p = Hole p "bomb" (errorWithoutStackTrace "bomb")

field :: String -> Value a -> Value a
field step v = v {holes = bomb step : [h {place = step ++ place h} | h <- holes v]}

type Gen = State Word64

generate :: Word64 -> Gen a -> a
generate = flip evalState

oneOf :: [Gen a] -> Gen a
oneOf choices = do
  modify' (\s -> s * 6364136223846793005 + 1442695040888963407)
  n <- gets (fromIntegral . (`shiftR` 33))
  choices !! (n `mod` length choices)

-- | What is found inside an evaluated value.
data Part = forall a. Sample a => Part a | Tag Int | Action (IO Part)

class Typeable a => Sample a where
  sample :: Gen (Value a)
  parts :: a -> [Part]

  -- | The same value, which reports the place of each function or action that is used twice.
  metered :: (String -> IO ()) -> String -> a -> a
  metered _ _ = id

-- | Makes a value from an action that reports when it is run for the second time.
withMeter :: IO () -> (IO () -> a) -> a
withMeter report build = unsafePerformIO $ do
  used <- newIORef False
  pure (build (readIORef used >>= (`when` report) >> writeIORef used True))
{-# NOINLINE withMeter #-}

-- | A number that depends on the value, down to a depth. It runs no action.
digest :: Int -> Part -> Int
digest _ (Tag n) = n
digest depth (Part x) | depth > 0 = x `seq` sum (map (digest (depth - 1)) (parts x))
digest _ _ = 0

literals :: Show a => [a] -> Gen (Value a)
literals xs = oneOf [pure (named (show x) x) | x <- xs]

constant :: String -> a -> Gen (Value a)
constant s = pure . named s

-- | Applies a constructor to a random field, which is found at the given step.
(<:) :: Sample a => Gen (Value (a -> b)) -> String -> Gen (Value b)
f <: step = liftA2 (<*>) f (field step <$> sample)

withSubtree :: Gen (Value (a -> b)) -> Gen (Value a) -> Gen (Value b)
withSubtree = liftA2 (\f v -> f <*> v {holes = bomb "t" : holes v})

-- | A newtype has the places of what it wraps.
wrapped :: Sample a => String -> (a -> b) -> Gen (Value b)
wrapped s f = (named s f <*>) <$> sample

-- | Built from a value whose places mean nothing in the result.
converted :: Sample a => String -> (a -> b) -> Gen (Value b)
converted s f = (\v -> v {holes = []}) <$> wrapped s f

tag :: Enum a => a -> [Part]
tag x = [Tag (fromEnum x)]

inner :: Sample b => (a -> b) -> a -> [Part]
inner f = parts . f

elements :: (Foldable f, Sample a) => f a -> [Part]
elements xs = Tag (length xs) : map Part (toList xs)

instance Sample () where { sample = literals [()]; parts = tag }
instance Sample Bool where { sample = literals [False, True]; parts = tag }
instance Sample Ordering where { sample = literals [LT, EQ, GT]; parts = tag }
instance Sample Char where { sample = literals "ab \n"; parts = tag }
instance Sample Int where { sample = literals [-1, 0, 0, 1, 1, 2, 3]; parts = tag }
instance Sample Integer where { sample = literals [-1, 0, 0, 1, 1, 2, 3]; parts = tag }
instance Sample Double where { sample = literals [-1, 0, 1, 2.5]; parts = tag }
instance Sample Colour where { sample = literals [Red ..]; parts = tag }
instance Sample Text.Text where { sample = converted "T.pack" Text.pack; parts = tag . Text.length }
instance Sample (IORef Int) where { sample = constant "cell" cell; parts r = [Action (Part <$> readIORef r)] }

instance Sample a => Sample [a] where
  sample = oneOf (map ofLength [0, 0, 1, 1, 2, 3 :: Int])
    where
      ofLength 0 = constant "[]" []
      ofLength n = constant "(:)" (:) <: "e" `withSubtree` ofLength (n - 1)
  parts [] = []
  parts (x : xs) = [Tag 1, Part x, Part xs]

instance Sample a => Sample (Tree a) where
  sample = upTo (2 :: Int)
    where
      upTo 0 = constant "Leaf" Leaf
      upTo n = oneOf [upTo 0, node n, node n]
      node n = (constant "Node" Node `withSubtree` upTo (n - 1) <: "e") `withSubtree` upTo (n - 1)
  parts Leaf = []
  parts (Node l x r) = [Tag 1, Part l, Part x, Part r]

instance Sample a => Sample (Maybe a) where
  sample = oneOf [constant "Nothing" Nothing, constant "Just" Just <: "e"]
  parts = elements

instance (Sample a, Sample b) => Sample (Either a b) where
  sample = oneOf [constant "Left" Left <: "l", constant "Right" Right <: "e"]
  parts = either (\x -> [Part x]) (\x -> [Tag 1, Part x])

instance (Sample a, Sample b) => Sample (a, b) where
  sample = constant "(,)" (,) <: "0" <: "1"
  parts (a, b) = [Part a, Part b]

instance (Sample a, Sample b, Sample c) => Sample (a, b, c) where
  sample = constant "(,,)" (,,) <: "0" <: "1" <: "2"
  parts (a, b, c) = [Part a, Part b, Part c]

instance Sample a => Sample (NonEmpty a) where
  sample = constant "(:|)" (:|) <: "0" <: "1"
  parts (x :| xs) = [Part x, Part xs]

instance (Sample a, Sample b) => Sample (Half a b) where
  sample = constant "Half" Half <: "0" <: "1"
  parts (Half a b) = [Part a, Part b]

instance Sample a => Sample (Tight a) where
  sample = constant "Tight" Tight <: "0" <: "1"
  parts (Tight a b) = [Part a, Part b]

instance Sample Account where
  sample = constant "Account" Account <: "0" <: "1" <: "2"
  parts (Account a b c) = [Part a, Part b, Part c]

instance Sample Options where
  sample = constant "Options" Options <: "0" <: "1"
  parts (Options a b) = [Part a, Part b]

instance Sample Loose where
  sample = oneOf [constant "Nil" Nil, constant "Loose" Loose <: "l"]
  parts Nil = []
  parts (Loose n) = [Tag 1, Part n]

instance Sample (Term Int) where
  sample = oneOf [constant "Number" Number <: "l", converted "choice" (\(c, a, b) -> If (Truth c) (Number a) (Number b))]
  parts t = [Part (eval t)]

instance (Sample a, Sample b) => Sample (a -> b) where
  sample = oneOf ([ignoring, ignoring, inspecting 1, inspecting 2, inspecting 6] ++ passing)
    where
      ignoring = (named "const" const <*>) . field "c" <$> sample
      inspecting depth = do
        (x, y) <- liftA2 (,) sample sample
        let choose a = whole (if even (digest depth (Part (a :: a))) then x else y)
            text = "\\x -> if even (digest " ++ show depth ++ " x) then " ++ source x ++ " else " ++ source y
        pure (strictIf (all strictInTheRest [x, y]) (named text choose))
      passing = [pure (strictIf (not returnsFunction) (named "id" f)) | Just f <- [cast (id :: a -> a)]]
      strictInTheRest v = isStrictFunction v || not returnsFunction
      strictIf strict v = v {isStrictFunction = strict}
      returnsFunction = typeRepTyCon (typeRep (Proxy :: Proxy b)) == typeRepTyCon (typeOf not)
  parts f = [Part (f (whole x)) | x <- generate 1 (replicateM 3 sample)]
  metered report at f = f `seq` withMeter (report inside) call
    where
      inside = at ++ "c"
      call use x = unsafePerformIO (metered report inside (f x) <$ use)

instance Sample a => Sample (IO a) where
  sample = oneOf
    [ converted "pure" pure
    , converted "pure" pure
    , converted "(<$ putStr \"!\")" (<$ putStr "!")
    , constant "throwIO Denormal" (throwIO Denormal)
    ]
  parts action = [Action (Part <$> action)]
  metered report at action = action `seq` withMeter (report (at ++ "c")) (>> action)

instance (Ord k, Sample k, Sample a) => Sample (Map.Map k a) where
  sample = converted "Map.fromList" Map.fromList
  parts = elements . Map.toList

instance (Ord a, Sample a) => Sample (Set.Set a) where { sample = converted "Set.fromList" Set.fromList; parts = elements }
instance Sample a => Sample (IntMap.IntMap a) where { sample = converted "IntMap.fromList" IntMap.fromList; parts = elements }
instance Sample a => Sample (Seq.Seq a) where { sample = converted "Seq.fromList" Seq.fromList; parts = elements }

instance Sample a => Sample (Box a) where { sample = constant "Box" Box <: "0"; parts = elements }
instance Sample a => Sample (Wrap a) where { sample = wrapped "Wrap" Wrap; parts = inner unwrap }
instance Sample a => Sample (Parser a) where { sample = wrapped "Parser" Parser; parts = inner parse }
instance Sample a => Sample (Identity a) where { sample = wrapped "Identity" Identity; parts = inner runIdentity }
instance Sample a => Sample (Down a) where { sample = wrapped "Down" Down; parts = inner getDown }
instance Sample a => Sample (Sum a) where { sample = wrapped "Sum" Sum; parts = inner getSum }
instance Sample a => Sample (Product a) where { sample = wrapped "Product" Product; parts = inner getProduct }
instance Sample a => Sample (First a) where { sample = wrapped "First" First; parts = inner getFirst }
instance Sample a => Sample (Last a) where { sample = wrapped "Last" Last; parts = inner getLast }
instance Sample a => Sample (Dual a) where { sample = wrapped "Dual" Dual; parts = inner getDual }
instance Sample a => Sample (Endo a) where { sample = wrapped "Endo" Endo; parts = inner appEndo }
instance Sample a => Sample (ZipList a) where { sample = wrapped "ZipList" ZipList; parts = inner getZipList }
instance Sample Any where { sample = wrapped "Any" Any; parts = inner getAny }
instance Sample All where { sample = wrapped "All" All; parts = inner getAll }

instance (Sample a, Typeable b) => Sample (Const a (b :: Type)) where
  sample = wrapped "Const" Const
  parts = inner getConst

instance (Sample s, Typeable m, Typeable a, Sample (m (a, s))) => Sample (StateT s m a) where
  sample = wrapped "S.StateT" StateT
  parts = inner runStateT

instance (Sample s, Typeable m, Typeable a, Sample (m (a, s))) => Sample (Lazy.StateT s m a) where
  sample = wrapped "StateT" Lazy.StateT
  parts = inner Lazy.runStateT

instance (Typeable w, Typeable m, Typeable a, Sample (m (a, w))) => Sample (WriterT w m a) where
  sample = wrapped "W.WriterT" WriterT
  parts = inner runWriterT

instance (Typeable w, Typeable m, Typeable a, Sample (m (a, w))) => Sample (Lazy.WriterT w m a) where
  sample = wrapped "WriterT" Lazy.WriterT
  parts = inner Lazy.runWriterT

instance (Sample r, Typeable m, Typeable a, Sample (m a)) => Sample (ReaderT r m a) where
  sample = wrapped "ReaderT" ReaderT
  parts = inner runReaderT

instance (Typeable e, Typeable m, Typeable a, Sample (m (Either e a))) => Sample (ExceptT e m a) where
  sample = wrapped "ExceptT" ExceptT
  parts = inner runExceptT

instance (Typeable m, Typeable a, Sample (m (Maybe a))) => Sample (MaybeT m a) where
  sample = wrapped "MaybeT" MaybeT
  parts = inner runMaybeT
