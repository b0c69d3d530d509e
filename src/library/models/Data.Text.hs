module Data.Text where

import qualified GHC.List as List
import Whnf.Primitives

foldl' step start !text = List.foldl' step start (unknown text)
