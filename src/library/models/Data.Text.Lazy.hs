module Data.Text.Lazy where

import qualified GHC.List as List
import Whnf.Primitives

foldl' step start !text = List.foldl' step start (unknown text)
