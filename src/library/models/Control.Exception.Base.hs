module Control.Exception.Base where

import GHC.Types (IO (..))
import Whnf.Primitives

-- The cleanup runs after the effects of the action, whatever its compiled signature says.
finally action cleanup = IO (\_ -> unknown action cleanup world)
bracket acquire release use = acquire >>= \resource -> finally (use resource) (release resource)
bracket_ acquire release action = acquire >> finally action release
