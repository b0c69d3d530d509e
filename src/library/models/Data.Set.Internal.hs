module Data.Set.Internal where

import Data.Foldable (Foldable (..))
import Whnf.Primitives

foldr step end tree = go end tree
  where
    go acc Tip = acc
    go acc (Bin _ a left right) = go (step a (go acc right)) left

foldr' step end tree = go end tree
  where
    go !acc Tip = acc
    go !acc (Bin _ a left right) = go (step a (go acc right)) left

foldl step start tree = go start tree
  where
    go acc Tip = acc
    go acc (Bin _ a left right) = go (step (go acc left) a) right

foldl' step start tree = go start tree
  where
    go !acc Tip = acc
    go !acc (Bin _ a left right) = go (step (go acc left) a) right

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
