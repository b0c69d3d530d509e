module Control.Monad.Writer.Class where

import Control.Monad.Trans.Class (lift)
import Control.Monad.Trans.Except (ExceptT)
import Control.Monad.Trans.Maybe (MaybeT)
import qualified Control.Monad.Trans.RWS.Lazy as LazyRWS
import qualified Control.Monad.Trans.RWS.Strict as StrictRWS
import Control.Monad.Trans.Reader (ReaderT)
import qualified Control.Monad.Trans.State.Lazy as LazyState
import qualified Control.Monad.Trans.State.Strict as StrictState
import qualified Control.Monad.Trans.Writer.Lazy as LazyWriter
import qualified Control.Monad.Trans.Writer.Strict as StrictWriter

class (Monoid w, Monad m) => MonadWriter w m where
  writer ~(a, w) = tell w >> return a
  tell w = writer ((), w)

listens f m = listen m >>= \ ~(a, w) -> return (a, f w)
censor f m = pass (m >>= \a -> return (a, f))

instance (Monoid w, Monad m) => MonadWriter w (LazyWriter.WriterT w m) where
  writer pair = LazyWriter.writer pair
  tell w = LazyWriter.tell w
  listen m = LazyWriter.listen m
  pass m = LazyWriter.pass m

instance (Monoid w, Monad m) => MonadWriter w (StrictWriter.WriterT w m) where
  writer pair = StrictWriter.writer pair
  tell w = StrictWriter.tell w
  listen m = StrictWriter.listen m
  pass m = StrictWriter.pass m

instance (Monoid w, Monad m) => MonadWriter w (LazyRWS.RWST r w s m) where
  writer pair = LazyRWS.writer pair
  tell w = LazyRWS.tell w

instance (Monoid w, Monad m) => MonadWriter w (StrictRWS.RWST r w s m) where
  writer pair = StrictRWS.writer pair
  tell w = StrictRWS.tell w

instance MonadWriter w m => MonadWriter w (ExceptT e m) where
  writer pair = lift (writer pair)
  tell w = lift (tell w)

instance MonadWriter w m => MonadWriter w (MaybeT m) where
  writer pair = lift (writer pair)
  tell w = lift (tell w)

instance MonadWriter w m => MonadWriter w (ReaderT r m) where
  writer pair = lift (writer pair)
  tell w = lift (tell w)

instance MonadWriter w m => MonadWriter w (LazyState.StateT s m) where
  writer pair = lift (writer pair)
  tell w = lift (tell w)

instance MonadWriter w m => MonadWriter w (StrictState.StateT s m) where
  writer pair = lift (writer pair)
  tell w = lift (tell w)
