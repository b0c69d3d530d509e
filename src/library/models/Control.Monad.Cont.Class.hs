module Control.Monad.Cont.Class where

import qualified Control.Monad.Trans.Cont as Cont

instance MonadCont (Cont.ContT r m) where
  callCC body = Cont.callCC body
