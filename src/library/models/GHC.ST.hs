module GHC.ST where

import Whnf.Primitives

runST (ST run) = case run thread of (# _, a #) -> a

instance Functor (ST s) where
  fmap f m = m >>= \a -> pure (f a)

instance Applicative (ST s) where
  pure a = ST (\_ -> (# thread, a #))
  m <*> n = m >>= \f -> fmap f n
  liftA2 f m n = m >>= \a -> fmap (f a) n
  m *> n = m >>= \_ -> n

instance Monad (ST s) where
  ST run >>= k = ST (\_ -> case run thread of (# _, a #) -> case k a of ST next -> next thread)
