module Control.Monad.Trans.State.Strict where

import Control.Applicative (Alternative (..))
import Control.Monad (MonadPlus (..))
import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Trans.Class (MonadTrans (..))
import Data.Functor.Identity (Identity (..))

instance Functor m => Functor (StateT s m) where
  fmap f m = StateT (\s -> fmap (\(a, s') -> (f a, s')) (runStateT m s))

instance Monad m => Applicative (StateT s m) where
  pure a = StateT (\s -> return (a, s))
  m <*> n = m >>= \f -> n >>= \a -> pure (f a)
  m *> n = m >>= \_ -> n

instance Monad m => Monad (StateT s m) where
  m >>= k = StateT (\s -> runStateT m s >>= \(a, s') -> runStateT (k a) s')

instance MonadPlus m => Alternative (StateT s m) where
  empty = StateT (\_ -> mzero)
  m <|> n = StateT (\s -> mplus (runStateT m s) (runStateT n s))

instance MonadPlus m => MonadPlus (StateT s m)

instance MonadFail m => MonadFail (StateT s m) where
  fail message = StateT (\_ -> fail message)

instance MonadTrans (StateT s) where
  lift m = StateT (\s -> m >>= \a -> return (a, s))

instance MonadIO m => MonadIO (StateT s m) where
  liftIO io = lift (liftIO io)

state f = StateT (\s -> return (f s))
get = state (\s -> (s, s))
gets f = state (\s -> (f s, s))
put s = state (\_ -> ((), s))
modify f = state (\s -> ((), f s))
modify' f = get >>= \s -> put $! f s

runState m s = runIdentity (runStateT m s)
evalState m s = fst (runState m s)
execState m s = snd (runState m s)
evalStateT m s = runStateT m s >>= \(a, _) -> return a
execStateT m s = runStateT m s >>= \(_, s') -> return s'

mapStateT f m = StateT (\s -> f (runStateT m s))
mapState f m = mapStateT (\(Identity pair) -> Identity (f pair)) m
withStateT f m = StateT (\s -> runStateT m (f s))
withState f m = withStateT f m
