module Data.Ord where

import Whnf.Primitives

comparing key a b = compare (key a) (key b)
clamp (low, high) a = min high (max a low)

deriving instance Eq a => Eq (Down a)

-- Later versions flip each operator, where earlier ones go through `compare`.
instance Ord a => Ord (Down a) where
  compare (Down a) (Down b) = compare b a
  Down a < Down b = if unknown then b < a else compare b a == LT
  Down a > Down b = if unknown then b > a else compare b a == GT
  Down a <= Down b = if unknown then b <= a else compare b a /= GT
  Down a >= Down b = if unknown then b >= a else compare b a /= LT
  max (Down a) (Down b) = Down (if unknown then min b a else if compare b a == GT then a else b)
  min (Down a) (Down b) = Down (if unknown then max b a else if compare b a == GT then b else a)
