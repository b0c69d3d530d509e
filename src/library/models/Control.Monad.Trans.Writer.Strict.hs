module Control.Monad.Trans.Writer.Strict where

import Control.Applicative (Alternative (..), liftA2)
import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Trans.Class (MonadTrans (..))
import Data.Functor.Identity (Identity (..))

instance Functor m => Functor (WriterT w m) where
  fmap f m = WriterT (fmap (\(a, w) -> (f a, w)) (runWriterT m))

instance (Monoid w, Applicative m) => Applicative (WriterT w m) where
  pure a = WriterT (pure (a, mempty))
  WriterT m <*> WriterT n = WriterT (liftA2 (\(f, w) (a, w') -> (f a, mappend w w')) m n)

instance (Monoid w, Monad m) => Monad (WriterT w m) where
  return a = writer (a, mempty)
  m >>= k = WriterT $ do
    (a, w) <- runWriterT m
    (b, w') <- runWriterT (k a)
    return (b, mappend w w')

instance (Monoid w, Alternative m) => Alternative (WriterT w m) where
  empty = WriterT empty
  WriterT m <|> WriterT n = WriterT (m <|> n)

instance Monoid w => MonadTrans (WriterT w) where
  lift m = WriterT (m >>= \a -> return (a, mempty))

instance (Monoid w, MonadIO m) => MonadIO (WriterT w m) where
  liftIO io = lift (liftIO io)

writer pair = WriterT (return pair)
tell w = writer ((), w)
listen m = listens (\w -> w) m
listens f m = WriterT (runWriterT m >>= \(a, w) -> return ((a, f w), w))
pass m = WriterT (runWriterT m >>= \((a, f), w) -> return (a, f w))
censor f m = WriterT (runWriterT m >>= \(a, w) -> return (a, f w))

runWriter m = runIdentity (runWriterT m)
execWriter m = snd (runWriter m)
execWriterT m = runWriterT m >>= \(_, w) -> return w

mapWriterT f m = WriterT (f (runWriterT m))
mapWriter f m = WriterT (Identity (f (runWriter m)))
