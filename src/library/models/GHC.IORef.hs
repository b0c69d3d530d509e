module GHC.IORef where

import GHC.Types (IO (..))
import Whnf.Primitives

newIORef a = IO (\_ -> (# world, unknown a #))
readIORef ref = IO (\_ -> ref `seq` case load ref of (# a #) -> (# world, a #))
writeIORef ref a = IO (\_ -> ref `seq` store ref a `seq` effect (# world, () #))

-- The reference changes before anything is forced.
atomicModifyIORef' ref f = readIORef ref >>= \old ->
  IO (\_ -> effect (case f old of (!new, !result) -> store ref new `seq` (# world, result #)))
