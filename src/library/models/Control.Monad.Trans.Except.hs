module Control.Monad.Trans.Except where

import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Trans.Class (MonadTrans (..))
import Data.Functor.Identity (Identity (..))

instance Functor m => Functor (ExceptT e m) where
  fmap f (ExceptT m) = ExceptT (fmap (fmap f) m)

instance Monad m => Applicative (ExceptT e m) where
  pure a = ExceptT (return (Right a))
  m <*> n = m >>= \f -> n >>= \a -> pure (f a)
  m *> n = m >>= \_ -> n

instance Monad m => Monad (ExceptT e m) where
  ExceptT m >>= k = ExceptT $ m >>= \case
    Left e -> return (Left e)
    Right a -> runExceptT (k a)

instance MonadTrans (ExceptT e) where
  lift m = ExceptT (m >>= \a -> return (Right a))

instance MonadIO m => MonadIO (ExceptT e m) where
  liftIO io = lift (liftIO io)

except outcome = ExceptT (return outcome)
throwE e = except (Left e)

catchE (ExceptT m) handler = ExceptT $ m >>= \case
  Left e -> runExceptT (handler e)
  Right a -> return (Right a)

runExceptT (ExceptT m) = m
runExcept (ExceptT m) = runIdentity m
mapExceptT f (ExceptT m) = ExceptT (f m)
withExceptT f m = mapExceptT (fmap (either (\e -> Left (f e)) Right)) m
withExcept f m = withExceptT f m
