module Data.Bits where

class Eq a => Bits a where
  shiftL a count = shift a count
  shiftR a count = shift a (negate count)
  unsafeShiftL a count = shiftL a count
  unsafeShiftR a count = shiftR a count
  rotateL a count = rotate a count
  rotateR a count = rotate a (negate count)
  setBit a place = a .|. bit place
  clearBit a place = a .&. complement (bit place)
  complementBit a place = xor a (bit place)

a .^. b = xor a b
a .<<. count = shiftL a count
a .>>. count = shiftR a count
a !<<. count = unsafeShiftL a count
a !>>. count = unsafeShiftR a count
bitDefault place = shiftL 1 place
testBitDefault a place = (a .&. bit place) /= 0
