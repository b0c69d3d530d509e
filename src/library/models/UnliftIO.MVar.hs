module UnliftIO.MVar where

import qualified Control.Concurrent.MVar as IO
import Control.Monad.IO.Class (liftIO)
import Control.Monad.IO.Unlift (withRunInIO)

newEmptyMVar = liftIO IO.newEmptyMVar
newMVar a = liftIO (IO.newMVar a)
readMVar var = liftIO (IO.readMVar var)
takeMVar var = liftIO (IO.takeMVar var)
putMVar var a = liftIO (IO.putMVar var a)
swapMVar var a = liftIO (IO.swapMVar var a)

withMVar var use = withRunInIO (\run -> IO.withMVar var (\a -> run (use a)))
modifyMVar var change = withRunInIO (\run -> IO.modifyMVar var (\old -> run (change old)))
modifyMVar_ var change = withRunInIO (\run -> IO.modifyMVar_ var (\old -> run (change old)))
modifyMVarMasked var change = modifyMVar var change
modifyMVarMasked_ var change = modifyMVar_ var change
