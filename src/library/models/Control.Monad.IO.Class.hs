module Control.Monad.IO.Class where

instance MonadIO IO where
  liftIO m = m
