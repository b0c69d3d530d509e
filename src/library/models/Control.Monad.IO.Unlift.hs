module Control.Monad.IO.Unlift where

import Control.Monad.Trans.Reader (ReaderT (..))

instance MonadUnliftIO IO where
  withRunInIO inner = inner (\action -> action)

instance MonadUnliftIO m => MonadUnliftIO (ReaderT r m) where
  withRunInIO inner = ReaderT (\r -> withRunInIO (\run -> inner (\action -> run (runReaderT action r))))
