module GHC.Num where

class Num a where
  a - b = a + negate b
  negate a = 0 - a

subtract a b = b - a
