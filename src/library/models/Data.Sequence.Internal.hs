module Data.Sequence.Internal where

import Data.Foldable (Foldable (..))
import qualified GHC.Base as Base
import qualified GHC.List as List
import Whnf.Primitives

-- As for a map, an update shows one element.
adjust f !index whole@(Seq tree) = case tree of
  Single (Elem old) | unknown -> Seq (Single (Elem (f old)))
  _ -> unknown f index whole

instance Foldable Seq where
  foldr step end !tree = Base.foldr step end (unknown tree)
  foldl step start !tree = List.foldl step start (unknown tree)
  null !tree = unknown tree
  length !tree = unknown tree
  fold !tree = unknown tree
  foldMap f !tree = unknown f tree

  -- The first step is given the start unevaluated.
  foldl' step start !tree = List.foldl' step (if unknown then start else step start (unknown tree)) (unknown tree)
