module Control.Monad.Error.Class where

import Control.Monad.Trans.Class (lift)
import Control.Monad.Trans.Except (ExceptT, catchE, throwE)
import Control.Monad.Trans.Maybe (MaybeT)
import Control.Monad.Trans.Reader (ReaderT (..))
import qualified Control.Monad.Trans.State.Lazy as LazyState
import qualified Control.Monad.Trans.State.Strict as StrictState
import qualified Control.Monad.Trans.Writer.Lazy as LazyWriter
import qualified Control.Monad.Trans.Writer.Strict as StrictWriter

liftEither outcome = either throwError return outcome

instance MonadError e (Either e) where
  throwError e = Left e
  catchError m handler = either handler Right m

instance Monad m => MonadError e (ExceptT e m) where
  throwError e = throwE e
  catchError m handler = catchE m handler

instance MonadError e m => MonadError e (MaybeT m) where
  throwError e = lift (throwError e)

instance MonadError e m => MonadError e (ReaderT r m) where
  throwError e = lift (throwError e)
  catchError m handler = ReaderT (\r -> catchError (runReaderT m r) (\e -> runReaderT (handler e) r))

instance MonadError e m => MonadError e (LazyState.StateT s m) where
  throwError e = lift (throwError e)
  catchError m handler = LazyState.StateT $ \s ->
    catchError (LazyState.runStateT m s) (\e -> LazyState.runStateT (handler e) s)

instance MonadError e m => MonadError e (StrictState.StateT s m) where
  throwError e = lift (throwError e)
  catchError m handler = StrictState.StateT $ \s ->
    catchError (StrictState.runStateT m s) (\e -> StrictState.runStateT (handler e) s)

instance (Monoid w, MonadError e m) => MonadError e (LazyWriter.WriterT w m) where
  throwError e = lift (throwError e)

instance (Monoid w, MonadError e m) => MonadError e (StrictWriter.WriterT w m) where
  throwError e = lift (throwError e)
