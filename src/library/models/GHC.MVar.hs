module GHC.MVar where

import GHC.Types (IO (..))
import Whnf.Primitives

newEmptyMVar = IO (\_ -> (# world, unknown #))
newMVar a = IO (\_ -> (# world, unknown a #))
putMVar var a = IO (\_ -> var `seq` store var a `seq` effect (# world, () #))
takeMVar var = readMVar var

-- Even a read may block, and be woken by an exception.
readMVar var = IO (\_ -> var `seq` effect (case load var of (# a #) -> (# world, a #)))
