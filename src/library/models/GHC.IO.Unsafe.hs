module GHC.IO.Unsafe where

import GHC.Types (IO (..))
import Whnf.Primitives

-- The result is not evaluated before the action's effects.
unsafePerformIO (IO run) = case run thread of (# _, a #) -> unknown a
unsafeDupablePerformIO m = unsafePerformIO m
