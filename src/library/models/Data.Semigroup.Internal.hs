module Data.Semigroup.Internal where

import qualified GHC.List as List
import Whnf.Primitives

instance Semigroup All where
  All a <> All b = All (a && b)

instance Monoid All where
  mempty = All True

instance Semigroup Any where
  Any a <> Any b = Any (a || b)

instance Monoid Any where
  mempty = Any False

instance Semigroup a => Semigroup (Dual a) where
  Dual a <> Dual b = Dual (b <> a)

instance Monoid a => Monoid (Dual a) where
  mempty = Dual mempty

instance Semigroup (Endo a) where
  Endo f <> Endo g = Endo (\a -> f (g a))

instance Monoid (Endo a) where
  -- As compiled, this waits for the argument before it looks at the list.
  mconcat endos = Endo (\a -> foldr appEndo a endos)
  mempty = Endo (\a -> a)

instance Num a => Semigroup (Sum a) where
  Sum a <> Sum b = Sum (a + b)

instance Num a => Monoid (Sum a) where
  mempty = Sum 0
  mconcat list = fromEitherEnd list

instance Num a => Semigroup (Product a) where
  Product a <> Product b = Product (a * b)

instance Num a => Monoid (Product a) where
  mempty = Product 1
  mconcat list = fromEitherEnd list

-- Later versions combine numbers from the left.
fromEitherEnd :: Monoid a => [a] -> a
fromEitherEnd list = if unknown then List.foldl (<>) mempty list else foldr (<>) mempty list

deriving instance Eq a => Eq (Sum a)
deriving instance Ord a => Ord (Sum a)
deriving instance Eq a => Eq (Product a)
deriving instance Ord a => Ord (Product a)
