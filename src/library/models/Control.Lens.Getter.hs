module Control.Lens.Getter where

import Control.Monad.Reader.Class (asks)
import Control.Monad.State.Class (gets)
import Data.Functor.Const (Const (..))

whole ^. getter = getConst (getter Const whole)
view getter = asks (^. getter)
use getter = gets (^. getter)
