module Data.ByteString.Unsafe where

import GHC.Base (unIO)
import GHC.Types (IO (..))
import Whnf.Primitives

unsafeUseAsCString bytes action = IO (\_ -> bytes `seq` unIO (action (unknown bytes)) world)
unsafeUseAsCStringLen bytes action = IO (\_ -> bytes `seq` unIO (action (unknown bytes)) world)
