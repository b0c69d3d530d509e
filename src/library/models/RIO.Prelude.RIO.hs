module RIO.Prelude.RIO where

import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.IO.Unlift (MonadUnliftIO (..))
import Control.Monad.Reader.Class (MonadReader (..))
import Control.Monad.Trans.Reader (ReaderT (..))

runRIO env (RIO action) = liftIO (runReaderT action env)

instance Functor (RIO env) where
  fmap f (RIO m) = RIO (fmap f m)

instance Applicative (RIO env) where
  pure a = RIO (pure a)
  RIO m <*> RIO n = RIO (m <*> n)
  RIO m *> RIO n = RIO (m *> n)

instance Monad (RIO env) where
  RIO m >>= k = RIO (m >>= \a -> unRIO (k a))

instance MonadIO (RIO env) where
  liftIO action = RIO (ReaderT (\_ -> action))

instance MonadReader env (RIO env) where
  ask = RIO ask
  local f (RIO m) = RIO (local f m)

instance MonadUnliftIO (RIO env) where
  withRunInIO inner = RIO (ReaderT (\env -> inner (\(RIO action) -> runReaderT action env)))
