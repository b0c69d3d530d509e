module Data.STRef where

import GHC.STRef (readSTRef, writeSTRef)

modifySTRef ref f = readSTRef ref >>= \old -> writeSTRef ref (f old)
modifySTRef' ref f = readSTRef ref >>= \old -> writeSTRef ref $! f old
