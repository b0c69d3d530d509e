module GHC.IO where

import GHC.Base (unIO)
import GHC.ST (ST (..))
import GHC.Types (IO (..))
import Whnf.Primitives

evaluate a = IO (\_ -> a `seq` effect (# world, a #))
throwIO exception = IO (\_ -> unknown exception `seq` effect bottom)
stToIO (ST run) = IO (\_ -> effect (case run world of (# _, a #) -> (# world, a #)))

-- Masking changes when an exception from another thread arrives, and nothing else.
mask body = IO (\_ -> unIO (body (\m -> m)) world)
mask_ m = IO (\_ -> unIO m world)
uninterruptibleMask body = mask body
uninterruptibleMask_ m = mask_ m

-- The second action runs after the effects of the first, whatever its compiled signature says.
finally action cleanup = IO (\_ -> unknown action cleanup world)
