module Data.Sequence.Internal where

import Data.Foldable (Foldable (..))
import qualified GHC.Base as Base
import qualified GHC.List as List
import Whnf.Primitives

instance Foldable Seq where
  foldr step end !tree = Base.foldr step end (unknown tree)
  foldl step start !tree = List.foldl step start (unknown tree)
  null !tree = unknown tree
  length !tree = unknown tree
  fold !tree = unknown tree
  foldMap f !tree = unknown f tree

  -- The first step is given the start unevaluated.
  foldl' step start !tree = List.foldl' step (if unknown then start else step start (unknown tree)) (unknown tree)
