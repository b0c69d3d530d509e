module Data.Set.Internal where

import Data.Foldable (Foldable (..))
import qualified GHC.Base as Base
import qualified GHC.List as List
import Whnf.Primitives

unions trees = Data.Foldable.foldl' unknown Tip trees

foldr step end !tree = Base.foldr step end (unknown tree)
foldr' step end !tree = List.foldl' (\acc a -> step a acc) end (unknown tree)
foldl step start !tree = List.foldl step start (unknown tree)
foldl' step start !tree = List.foldl' step start (unknown tree)

instance Foldable Set where
  foldr step end tree = Data.Set.Internal.foldr step end tree
  foldl step start tree = Data.Set.Internal.foldl step start tree
  foldl' step start tree = Data.Set.Internal.foldl' step start tree
  toList tree = Data.Set.Internal.foldr (:) [] tree
  sum tree = Data.Set.Internal.foldl' (+) 0 tree
  product tree = Data.Set.Internal.foldl' (*) 1 tree
  null !tree = unknown tree
  length !tree = unknown tree
  elem wanted !tree = unknown wanted tree
  fold !tree = unknown tree
  foldMap f !tree = unknown f tree
