module Control.Monad.Trans.Cont where

import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Trans.Class (MonadTrans (..))
import Data.Functor.Identity (Identity (..))

instance Functor (ContT r m) where
  fmap f m = ContT (\next -> runContT m (\a -> next (f a)))

instance Applicative (ContT r m) where
  pure a = ContT (\next -> next a)
  m <*> n = m >>= \f -> fmap f n

instance Monad (ContT r m) where
  m >>= k = ContT (\next -> runContT m (\a -> runContT (k a) next))

instance MonadTrans (ContT r) where
  lift m = ContT (\next -> m >>= next)

instance MonadIO m => MonadIO (ContT r m) where
  liftIO io = lift (liftIO io)

callCC body = ContT (\next -> runContT (body (\a -> ContT (\_ -> next a))) next)
cont f = ContT (\next -> Identity (f (\a -> runIdentity (next a))))
runCont m next = runIdentity (runContT m (\a -> Identity (next a)))
evalContT m = runContT m return
evalCont m = runIdentity (evalContT m)
