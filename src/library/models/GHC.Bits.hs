module GHC.Bits where

import Data.Int (Int16, Int32, Int64, Int8)
import Data.Word (Word16, Word32, Word64, Word8)
import Whnf.Primitives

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

bitDefault place = shiftL 1 place
testBitDefault a place = (a .&. bit place) /= 0

-- The compiled instances have no signatures for these two methods.

instance Bits Int where
  bit !place = unknown place
  testBit !a !place = unknown a place

instance Bits Int8 where
  bit !place = unknown place
  testBit !a !place = unknown a place

instance Bits Int16 where
  bit !place = unknown place
  testBit !a !place = unknown a place

instance Bits Int32 where
  bit !place = unknown place
  testBit !a !place = unknown a place

instance Bits Int64 where
  bit !place = unknown place
  testBit !a !place = unknown a place

instance Bits Word where
  bit !place = unknown place
  testBit !a !place = unknown a place

instance Bits Word8 where
  bit !place = unknown place
  testBit !a !place = unknown a place

instance Bits Word16 where
  bit !place = unknown place
  testBit !a !place = unknown a place

instance Bits Word32 where
  bit !place = unknown place
  testBit !a !place = unknown a place

instance Bits Word64 where
  bit !place = unknown place
  testBit !a !place = unknown a place
