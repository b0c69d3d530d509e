module Data.IORef where

import GHC.IORef (readIORef, writeIORef)
import GHC.Types (IO (..))
import Whnf.Primitives

modifyIORef ref f = readIORef ref >>= \old -> writeIORef ref (f old)
modifyIORef' ref f = readIORef ref >>= \old -> writeIORef ref $! f old
atomicWriteIORef ref a = writeIORef ref a

-- The reference changes before the pair is forced.
atomicModifyIORef ref f = readIORef ref >>= \old ->
  IO (\_ -> effect (case f old of (new, result) -> store ref new `seq` (# world, result #)))
