module GHC.Real where

import Whnf.Primitives

class (Real a, Enum a) => Integral a where
  quot a b = fst (quotRem a b)
  rem a b = snd (quotRem a b)
  div a b = fst (divMod a b)
  mod a b = snd (divMod a b)
  divMod a b = if signum r == negate (signum b) then (q - 1, r + b) else truncated
    where
      truncated = quotRem a b
      (q, r) = truncated

class Num a => Fractional a where
  recip a = 1 / a
  a / b = a * recip b

class (Real a, Fractional a) => RealFrac a where
  truncate a = fst (properFraction a)

instance Integral a => Num (Ratio a) where
  fromInteger n = fromInteger n :% 1
  negate (n :% d) = negate n :% d
  (-) !a !b = unknown a b

fromIntegral a = fromInteger (toInteger a)
realToFrac a = fromRational (toRational a)
even a = rem a 2 == 0
odd a = not (even a)

-- A positive power is the base itself, or a product of such powers.
base ^ power = unknown power `seq` case power of
  0 -> 1
  _ -> go power
  where
    go left = if unknown left then base else go left * go left

base ^^ power = if power >= 0 then base ^ power else recip (base ^ negate power)

gcd a b = go (abs a) (abs b)
  where
    go larger smaller = if smaller == 0 then larger else go smaller (rem larger smaller)

lcm a b = if b == 0 || a == 0 then 0 else abs (quot a (gcd a b) * b)

n % d = reduce (n * signum d) (abs d)

reduce n d = if d == 0 then bottom else quot n common :% quot d common
  where
    common = gcd n d
