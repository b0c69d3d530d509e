module UnliftIO.IORef where

import Control.Monad.IO.Class (liftIO)
import qualified Data.IORef as IO

newIORef a = liftIO (IO.newIORef a)
readIORef ref = liftIO (IO.readIORef ref)
writeIORef ref a = liftIO (IO.writeIORef ref a)
modifyIORef ref f = liftIO (IO.modifyIORef ref f)
modifyIORef' ref f = liftIO (IO.modifyIORef' ref f)
atomicModifyIORef ref f = liftIO (IO.atomicModifyIORef ref f)
atomicModifyIORef' ref f = liftIO (IO.atomicModifyIORef' ref f)
atomicWriteIORef ref a = liftIO (IO.atomicWriteIORef ref a)
