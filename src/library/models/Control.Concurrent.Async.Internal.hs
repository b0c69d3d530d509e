module Control.Concurrent.Async.Internal where

import Control.Monad (replicateM_)
import Data.Foldable (traverse_)
import GHC.Base (unIO)
import GHC.Types (IO (..))
import Whnf.Primitives

withAsync action inner = IO (\_ -> effect (unIO (inner (unknown action)) world))

-- Each is shown as a loop, under `unknown` since nothing is certain of what other threads do. They
-- all start even if the first never ends, so the arguments are used outside the loop too.
mapConcurrently_ f items = IO (\_ -> unknown (traverse_ f items) f items world)
forConcurrently_ items f = mapConcurrently_ f items
replicateConcurrently_ count action = IO (\_ -> unknown (replicateM_ count action) count action world)
