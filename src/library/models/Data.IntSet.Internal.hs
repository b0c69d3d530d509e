module Data.IntSet.Internal where

import qualified Data.Foldable
import qualified GHC.Base as Base
import qualified GHC.List as List
import Whnf.Primitives

unions trees = Data.Foldable.foldl' unknown Nil trees

foldr step end !tree = Base.foldr step end (unknown tree)
foldr' step end !tree = List.foldl' (\acc a -> step a acc) end (unknown tree)
foldl step start !tree = List.foldl step start (unknown tree)
foldl' step start !tree = List.foldl' step start (unknown tree)
