module Data.Text where

import qualified GHC.List as List
import Whnf.Primitives

foldl' step start !text = List.foldl' step start (unknown text)

-- From text 2.1.2, the first of them is there before the text is looked at.
inits text = unknown text
