module Data.ByteString where

import qualified GHC.List as List
import Whnf.Primitives

foldl' step start !bytes = List.foldl' step start (unknown bytes)

concat !pieces = unknown pieces
append !front !back = unknown front back
