module Control.Monad.Trans.RWS.Lazy where

import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Trans.Class (MonadTrans (..))
import Data.Functor.Identity (Identity (..))

instance Functor m => Functor (RWST r w s m) where
  fmap f m = RWST (\r s -> fmap (\ ~(a, s', w) -> (f a, s', w)) (runRWST m r s))

instance (Monoid w, Monad m) => Applicative (RWST r w s m) where
  pure a = RWST (\_ s -> return (a, s, mempty))
  m <*> n = RWST $ \r s -> do
    ~(f, s', w) <- runRWST m r s
    ~(a, s'', w') <- runRWST n r s'
    return (f a, s'', mappend w w')

instance (Monoid w, Monad m) => Monad (RWST r w s m) where
  m >>= k = RWST $ \r s -> do
    ~(a, s', w) <- runRWST m r s
    ~(b, s'', w') <- runRWST (k a) r s'
    return (b, s'', mappend w w')

instance Monoid w => MonadTrans (RWST r w s) where
  lift m = RWST (\_ s -> m >>= \a -> return (a, s, mempty))

instance (Monoid w, MonadIO m) => MonadIO (RWST r w s m) where
  liftIO io = lift (liftIO io)

ask = asks (\r -> r)
asks f = RWST (\r s -> return (f r, s, mempty))
reader f = asks f
local f m = RWST (\r s -> runRWST m (f r) s)

tell w = RWST (\_ s -> return ((), s, w))
writer (a, w) = RWST (\_ s -> return (a, s, w))

get = gets (\s -> s)
gets f = RWST (\_ s -> return (f s, s, mempty))
put s = modify (\_ -> s)
modify f = RWST (\_ s -> return ((), f s, mempty))
state f = RWST (\_ s -> let (a, s') = f s in return (a, s', mempty))

rws f = RWST (\r s -> Identity (f r s))
runRWS m r s = runIdentity (runRWST m r s)
evalRWS m r s = case runRWS m r s of ~(a, _, w) -> (a, w)
execRWS m r s = case runRWS m r s of ~(_, s', w) -> (s', w)
evalRWST m r s = runRWST m r s >>= \ ~(a, _, w) -> return (a, w)
execRWST m r s = runRWST m r s >>= \ ~(_, s', w) -> return (s', w)
