module Data.Semigroup where

instance Ord a => Semigroup (Min a) where
  Min a <> Min b = Min (min a b)

instance Ord a => Semigroup (Max a) where
  Max a <> Max b = Max (max a b)
