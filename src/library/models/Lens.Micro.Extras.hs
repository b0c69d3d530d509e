module Lens.Micro.Extras where

import Lens.Micro ((^.))

view getter whole = whole ^. getter
