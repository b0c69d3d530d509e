module Control.Lens.Setter where

import Control.Monad.State.Class (modify)
import Data.Functor.Identity (Identity (..))
import Whnf.Primitives

-- The function is coerced and not wrapped, so a setter that forces it forces the caller's.
over setter f = \whole -> runIdentity (setter (cast f) whole)
set setter new = over setter (\_ -> new)

setter %~ f = over setter f
setter .~ new = set setter new
setter ?~ new = set setter (Just new)
setter +~ n = over setter (+ n)
setter -~ n = over setter (subtract n)
setter *~ n = over setter (* n)
setter <>~ more = over setter (<> more)
setter &&~ other = over setter (&& other)
setter ||~ other = over setter (|| other)

modifying setter f = modify (over setter f)
assign setter new = modify (set setter new)

setter %= f = modifying setter f
setter .= new = assign setter new
setter ?= new = assign setter (Just new)
setter += n = modify (setter +~ n)
setter -= n = modify (setter -~ n)
setter *= n = modify (setter *~ n)
setter <>= more = modify (setter <>~ more)
setter &&= other = modify (setter &&~ other)
setter ||= other = modify (setter ||~ other)
setter <~ action = action >>= assign setter
