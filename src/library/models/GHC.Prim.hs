module GHC.Prim where

import Whnf.Primitives

seq !_ b = b
coerce a = cast a
