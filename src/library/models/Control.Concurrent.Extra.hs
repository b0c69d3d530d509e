module Control.Concurrent.Extra where

import Control.Concurrent.MVar (modifyMVar, modifyMVar_, newMVar, readMVar, withMVar)
import Control.Exception (evaluate)

withLock (Lock lock) action = withMVar lock (\_ -> action)

newVar a = fmap Var (newMVar a)
readVar (Var var) = readMVar var
withVar (Var var) use = withMVar var use
writeVar var a = modifyVar_ var (\_ -> pure a)
writeVar' var a = modifyVar_' var (\_ -> pure a)
modifyVar (Var var) change = modifyMVar var change
modifyVar_ (Var var) change = modifyMVar_ var change

-- The new value is forced once the variable has been released.
modifyVar' var change = do
  (new, result) <- modifyVar var (\old -> change old >>= \(new, result) -> pure (new, (new, result)))
  result <$ evaluate new

modifyVar_' var change = modifyVar' var (\old -> fmap (\new -> (new, ())) (change old))
