module Data.ByteString.Char8 where

import qualified GHC.List as List
import Whnf.Primitives

foldl' step start !bytes = List.foldl' step start (unknown bytes)
