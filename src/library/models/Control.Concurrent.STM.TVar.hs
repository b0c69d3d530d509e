module Control.Concurrent.STM.TVar where

import GHC.Conc.Sync (readTVar, writeTVar)
import Whnf.Primitives

modifyTVar var f = readTVar var >>= \old -> writeTVar var (f old)
modifyTVar' var f = readTVar var >>= \old -> writeTVar var $! f old
swapTVar var new = readTVar var >>= \old -> old <$ writeTVar var new

-- Later versions force the pair.
stateTVar var f = readTVar var >>= \old ->
  let pair = f old in unknown pair `seq` fst pair <$ writeTVar var (snd pair)
