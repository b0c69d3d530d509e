module Control.Monad.Fail where

import GHC.Base (failIO)

instance MonadFail Maybe where
  fail _ = Nothing

instance MonadFail [] where
  fail _ = []

instance MonadFail IO where
  fail message = failIO message
