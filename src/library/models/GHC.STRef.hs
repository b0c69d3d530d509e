module GHC.STRef where

import GHC.ST (ST (..))
import Whnf.Primitives

newSTRef a = ST (\_ -> (# thread, unknown a #))
readSTRef ref = ST (\_ -> ref `seq` case load ref of (# a #) -> (# thread, a #))
writeSTRef ref a = ST (\_ -> ref `seq` store ref a `seq` (# thread, () #))
