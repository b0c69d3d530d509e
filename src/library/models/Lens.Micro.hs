module Lens.Micro where

import Data.Functor.Const (Const (..))
import Data.Functor.Identity (Identity (..))
import Whnf.Primitives

lens get put f whole = fmap (put whole) (f (get whole))
whole ^. getter = getConst (getter Const whole)

-- The function is coerced and not wrapped, so a setter that forces it forces the caller's.
over setter f = \whole -> runIdentity (setter (cast f) whole)
set setter new = over setter (\_ -> new)

setter %~ f = over setter f
setter .~ new = set setter new
setter ?~ new = set setter (Just new)
setter +~ n = over setter (+ n)
setter -~ n = over setter (subtract n)
setter <>~ more = over setter (`mappend` more)
