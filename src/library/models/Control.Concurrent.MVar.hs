module Control.Concurrent.MVar where

import GHC.MVar (putMVar, takeMVar)

withMVar var use = takeMVar var >>= use
modifyMVar_ var change = takeMVar var >>= change >>= putMVar var
modifyMVar var change = takeMVar var >>= change >>= \(new, result) -> result <$ putMVar var new
swapMVar var new = takeMVar var >>= \old -> old <$ putMVar var new
withMVarMasked var use = withMVar var use
modifyMVarMasked_ var change = modifyMVar_ var change
modifyMVarMasked var change = modifyMVar var change
