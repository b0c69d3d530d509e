module GHC.ForeignPtr where

import GHC.Base (unIO)
import GHC.Types (IO (..))
import Whnf.Primitives

-- The action runs first. Its compiled signature loses that behind `keepAlive#`.
withForeignPtr pointer action = IO (\_ -> pointer `seq` unIO (action (unknown pointer)) world)
unsafeWithForeignPtr pointer action =
  IO (\_ -> unknown pointer `seq` unIO (action (unknown pointer)) world)
