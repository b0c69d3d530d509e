module Lens.Micro.Mtl where

import Control.Monad.Reader.Class (asks)
import Control.Monad.State.Class (gets, modify)
import Lens.Micro (over, set, (^.))

view getter = asks (^. getter)
use getter = gets (^. getter)
modifying setter f = modify (over setter f)
assign setter new = modify (set setter new)

setter %= f = modifying setter f
setter .= new = assign setter new
setter ?= new = assign setter (Just new)
setter += n = modifying setter (+ n)
setter -= n = modifying setter (subtract n)
setter *= n = modifying setter (* n)
setter <~ action = action >>= assign setter
