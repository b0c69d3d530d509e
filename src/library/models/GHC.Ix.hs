module GHC.Ix where

import Whnf.Primitives

class Ord a => Ix a where
  index bounds i = if inRange bounds i then unsafeIndex bounds i else unknown bounds i `seq` bottom
  unsafeIndex bounds i = index bounds i
