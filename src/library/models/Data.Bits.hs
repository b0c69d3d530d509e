module Data.Bits where

import GHC.Bits

a .^. b = xor a b
a .<<. count = shiftL a count
a .>>. count = shiftR a count
a !<<. count = unsafeShiftL a count
a !>>. count = unsafeShiftR a count
