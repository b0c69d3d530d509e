module GHC.Enum where

class Enum a where
  succ a = toEnum (fromEnum a + 1)
  pred a = toEnum (fromEnum a - 1)
  enumFrom a = map toEnum (enumFrom (fromEnum a))
  enumFromTo a z = map toEnum (enumFromTo (fromEnum a) (fromEnum z))
  enumFromThen a b = map toEnum (enumFromThen (fromEnum a) (fromEnum b))
  enumFromThenTo a b z = map toEnum (enumFromThenTo (fromEnum a) (fromEnum b) (fromEnum z))
