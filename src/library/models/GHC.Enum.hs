module GHC.Enum where

import Whnf.Primitives

class Enum a where
  succ a = toEnum (fromEnum a + 1)
  pred a = toEnum (fromEnum a - 1)
  enumFrom a = map toEnum (enumFrom (fromEnum a))
  enumFromTo a z = map toEnum (enumFromTo (fromEnum a) (fromEnum z))
  enumFromThen a b = map toEnum (enumFromThen (fromEnum a) (fromEnum b))
  enumFromThenTo a b z = map toEnum (enumFromThenTo (fromEnum a) (fromEnum b) (fromEnum z))

-- `[n ..]` is never empty, which makes `zip [0 ..]` strict.
instance Enum Int where
  succ a = a + 1
  pred a = a - 1
  enumFrom !a = a : unknown a
  enumFromTo !a !z = unknown a z
  enumFromThen !a !b = unknown a b
  enumFromThenTo !a !b !z = unknown a b z
