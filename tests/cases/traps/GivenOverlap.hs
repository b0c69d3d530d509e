{-# LANGUAGE DerivingStrategies, FlexibleContexts, FlexibleInstances, GADTs #-}
{-# LANGUAGE GeneralizedNewtypeDeriving, StandaloneDeriving #-}
-- | A constraint that is given is solved by the caller, who may see a more specific instance.
module GivenOverlap where

import Weights

class Cost a where
  cost :: a -> Int -> Int

instance Cost [a] where
  cost _ n = n

-- expect solvedHere: ? S
solvedHere :: [a] -> Int -> Int
solvedHere as n = cost as n

-- expect given: ? !S
given :: Cost [a] => [a] -> Int -> Int
given as n = cost as n

class Cost [a] => Costly a

-- expect superclass: ? !S
superclass :: Costly a => [a] -> Int -> Int
superclass as n = cost as n

data Packed a = Cost [a] => Packed [a]

-- expect stored: S !S
stored :: Packed a -> Int -> Int
stored (Packed as) n = cost as n

instance {-# OVERLAPPING #-} Price [Bool] where
  price _ _ = 0

-- expect inOtherModule: !S
inOtherModule :: Int -> Int
inOtherModule n = priceList [True] n

instance Weight Ordering where
  weigh _ _ = 0

newtype Order = Order Ordering deriving newtype Weight

-- expect derived: !S
derived :: Int -> Int
derived n = weighAny (Order LT) n

data Shape a where
  List :: Shape [b]

-- expect refined: S ? !S
refined :: Cost a => Shape a -> a -> Int -> Int
refined List as n = cost as n
