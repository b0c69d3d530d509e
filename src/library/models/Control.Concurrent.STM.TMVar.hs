module Control.Concurrent.STM.TMVar where

import GHC.Conc.Sync (readTVar, retry, writeTVar)

readTMVar (TMVar var) = readTVar var >>= maybe retry pure
takeTMVar (TMVar var) = readTVar var >>= maybe retry (\a -> a <$ writeTVar var Nothing)
putTMVar (TMVar var) a = readTVar var >>= maybe (writeTVar var (Just a)) (\_ -> retry)
