module Control.Monad.Trans.Reader where

import Control.Applicative (Alternative (..), liftA2)
import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Trans.Class (MonadTrans (..))
import Data.Functor.Identity (Identity (..))

instance Functor m => Functor (ReaderT r m) where
  fmap f m = mapReaderT (fmap f) m
  a <$ m = mapReaderT (a <$) m

instance Applicative m => Applicative (ReaderT r m) where
  pure a = ReaderT (\_ -> pure a)
  m <*> n = ReaderT (\r -> runReaderT m r <*> runReaderT n r)
  m *> n = ReaderT (\r -> runReaderT m r *> runReaderT n r)
  m <* n = ReaderT (\r -> runReaderT m r <* runReaderT n r)
  liftA2 f m n = ReaderT (\r -> liftA2 f (runReaderT m r) (runReaderT n r))

instance Monad m => Monad (ReaderT r m) where
  m >>= k = ReaderT (\r -> runReaderT m r >>= \a -> runReaderT (k a) r)
  m >> n = m *> n

instance Alternative m => Alternative (ReaderT r m) where
  empty = ReaderT (\_ -> empty)
  m <|> n = ReaderT (\r -> runReaderT m r <|> runReaderT n r)

instance MonadFail m => MonadFail (ReaderT r m) where
  fail message = lift (fail message)

instance MonadTrans (ReaderT r) where
  lift m = ReaderT (\_ -> m)

instance MonadIO m => MonadIO (ReaderT r m) where
  liftIO io = lift (liftIO io)

ask = ReaderT return
asks f = ReaderT (\r -> return (f r))
reader f = asks f
local f m = withReaderT f m

runReader m r = runIdentity (runReaderT m r)
mapReaderT f m = ReaderT (\r -> f (runReaderT m r))
mapReader f m = fmap f m
withReaderT f m = ReaderT (\r -> runReaderT m (f r))
withReader f m = withReaderT f m
