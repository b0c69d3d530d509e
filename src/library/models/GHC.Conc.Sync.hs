module GHC.Conc.Sync where

import GHC.Types (IO (..))
import Whnf.Primitives

instance Functor STM where
  fmap f m = m >>= \a -> pure (f a)

instance Applicative STM where
  pure a = STM (\_ -> (# world, a #))
  m <*> n = m >>= \f -> fmap f n
  liftA2 f m n = m >>= \a -> fmap (f a) n
  m *> n = m >>= \_ -> n

instance Monad STM where
  STM run >>= k = STM (\_ -> case run world of (# _, a #) -> case k a of STM next -> next world)

-- A transaction is run until it commits, and nobody sees its writes before that.
atomically (STM run) = IO (\_ -> case repeatedly run world of (# _, a #) -> effect (# world, a #))
retry = STM (\_ -> effect bottom)
throwSTM exception = STM (\_ -> unknown exception `seq` effect bottom)
orElse first second = STM (\_ -> unknown first second world)
catchSTM action handler = STM (\_ -> unknown action handler world)

newTVar a = STM (\_ -> (# world, unknown a #))
newTVarIO a = IO (\_ -> (# world, unknown a #))
readTVar var = STM (\_ -> var `seq` case load var of (# a #) -> (# world, a #))
readTVarIO var = IO (\_ -> var `seq` case load var of (# a #) -> (# world, a #))
writeTVar var a = STM (\_ -> var `seq` store var a `seq` (# world, () #))

-- The point of `pseq` is that its second argument is not evaluated early.
pseq !_ b = unknown b
