module Data.Text.Lazy where

import qualified GHC.List as List
import Whnf.Primitives

foldl' step start !text = List.foldl' step start (unknown text)

-- From text 2.1.3, a count of zero gives the empty text without a look at the other.
replicate count text = unknown count text
