module UnliftIO.STM where

import qualified Control.Concurrent.STM as STM
import Control.Monad.IO.Class (liftIO)

atomically transaction = liftIO (STM.atomically transaction)
newTVarIO a = liftIO (STM.newTVarIO a)
readTVarIO var = liftIO (STM.readTVarIO var)
