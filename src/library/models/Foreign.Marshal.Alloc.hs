module Foreign.Marshal.Alloc where

import GHC.Base (unIO)
import GHC.Types (IO (..))
import Whnf.Primitives

-- Allocation is no visible effect.
allocaBytes size action = IO (\_ -> size `seq` unIO (action (unknown size)) world)
