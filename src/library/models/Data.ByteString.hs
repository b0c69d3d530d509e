module Data.ByteString where

import GHC.Base (unIO)
import qualified GHC.List as List
import GHC.Types (IO (..))
import Whnf.Primitives

foldl' step start !bytes = List.foldl' step start (unknown bytes)

concat !pieces = unknown pieces
append !front !back = unknown front back

-- Copying is no visible effect.
useAsCString bytes action = IO (\_ -> bytes `seq` unIO (action (unknown bytes)) world)
useAsCStringLen bytes action = IO (\_ -> bytes `seq` unIO (action (unknown bytes)) world)
