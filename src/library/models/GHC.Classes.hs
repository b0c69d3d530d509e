module GHC.Classes where

import Whnf.Primitives

not True = False
not False = True

True && b = b
False && _ = False

True || _ = True
False || b = b

class Eq a where
  a == b = not (a /= b)
  a /= b = not (a == b)

-- The defaults of (<), (>) and (>=) go through `compare` or through (<=), by version.
class Eq a => Ord a where
  compare a b
    | a == b = EQ
    | a <= b = LT
    | otherwise = GT
  a <= b = not (isGreater (compare a b))
  a < b = if unknown then isLess (compare a b) else not (b <= a)
  a > b = if unknown then isGreater (compare a b) else not (a <= b)
  a >= b = if unknown then not (isLess (compare a b)) else b <= a
  max a b = if a <= b then b else a
  min a b = if a <= b then a else b

isLess, isGreater :: Ordering -> Bool
isLess LT = True
isLess _ = False
isGreater GT = True
isGreater _ = False

deriving instance (Eq a, Eq b) => Eq (a, b)
deriving instance (Eq a, Eq b, Eq c) => Eq (a, b, c)
deriving instance (Eq a, Eq b, Eq c, Eq d) => Eq (a, b, c, d)
deriving instance (Ord a, Ord b) => Ord (a, b)
deriving instance (Ord a, Ord b, Ord c) => Ord (a, b, c)
deriving instance (Ord a, Ord b, Ord c, Ord d) => Ord (a, b, c, d)
