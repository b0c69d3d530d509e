module GHC.IO.Handle.Text where

import GHC.Types (IO (..))
import Whnf.Primitives

-- The handle is taken first, which can fail, so GHC does not evaluate the text early.
hPutStr handle text = IO (\_ -> handle `seq` case unknown handle world of (# _, _ #) -> unknown handle text world)
hPutStrLn handle text = hPutStr handle text
