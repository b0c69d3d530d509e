module Data.HashSet.Internal where

import qualified GHC.Base as Base
import qualified GHC.List as List
import Whnf.Primitives

foldr step end !set = Base.foldr step end (unknown set)
foldl step start !set = List.foldl step start (unknown set)
foldl' step !start !set = List.foldl' step start (unknown set)
