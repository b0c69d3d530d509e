module Data.Map.Internal where

import Data.Foldable (Foldable (..))
import qualified GHC.Base as Base
import qualified GHC.List as List
import Whnf.Primitives

-- A lookup or an update shows one entry, so that it can be seen whether its new value is
-- forced. Every other outcome is left to `unknown`, so nothing rests on the shape of the tree.

lookup !key tree = case tree of
  Bin _ _ old _ _ | unknown -> Just old
  _ -> unknown key tree

findWithDefault missing !key tree = case tree of
  Bin _ _ old _ _ | unknown -> old
  _ -> unknown missing key tree

(!) tree key = findWithDefault bottom key tree

insert !key new tree = case tree of
  Bin size _ _ left right | unknown -> Bin size key new left right
  _ -> unknown key new tree

insertWith f key new tree = insertWithKey (\_ -> f) key new tree

insertWithKey f !key new tree = case tree of
  Bin size _ old left right | unknown -> Bin size key (f key new old) left right
  _ -> unknown f key new tree

adjust f key tree = adjustWithKey (\_ -> f) key tree

adjustWithKey f !key tree = case tree of
  Bin size _ old left right | unknown -> Bin size key (f key old) left right
  _ -> unknown f key tree

update f key tree = updateWithKey (\_ -> f) key tree

updateWithKey f !key tree = case tree of
  Bin size _ old left right | unknown, Just value <- f key old -> Bin size key value left right
  _ -> unknown f key tree

alter f !key tree = case tree of
  Bin size _ old left right | unknown, Just value <- f (Just old) -> Bin size key value left right
  _ -> f (unknown tree) `seq` unknown f key tree

map f tree = mapWithKey (\_ -> f) tree

mapWithKey f tree = case tree of
  Bin size key old left right | unknown -> Bin size key (f key old) left right
  _ -> unknown f tree

unionWith f first second = unionWithKey (\_ -> f) first second

unionWithKey f !first !second = case (first, second) of
  (Bin size key old left right, Bin _ _ new _ _) | unknown -> Bin size key (f key old new) left right
  _ -> unknown f first second

unions trees = Data.Foldable.foldl' unknown Tip trees
unionsWith f trees = Data.Foldable.foldl' (unionWith f) Tip trees
fromListWith f list = fromListWithKey (\_ -> f) list
fromListWithKey f list = List.foldl' (\tree (key, new) -> insertWithKey f key new tree) Tip list

-- A fold is one over an unknown list of the entries, which shows it as a loop.

foldr step end tree = foldrWithKey (\_ -> step) end tree
foldr' step end tree = foldrWithKey' (\_ -> step) end tree
foldl step start tree = foldlWithKey (\acc _ -> step acc) start tree
foldl' step start tree = foldlWithKey' (\acc _ -> step acc) start tree

foldrWithKey step end !tree = Base.foldr (\a rest -> step (unknown tree) a rest) end (unknown tree)
foldrWithKey' step end !tree = List.foldl' (\acc a -> step (unknown tree) a acc) end (unknown tree)
foldlWithKey step start !tree = List.foldl (\acc a -> step acc (unknown tree) a) start (unknown tree)
foldlWithKey' step start !tree = List.foldl' (\acc a -> step acc (unknown tree) a) start (unknown tree)

instance (Eq k, Eq a) => Eq (Map k a) where
  (==) !first !second = unknown first second

instance (Ord k, Ord a) => Ord (Map k a) where
  compare !first !second = unknown first second

instance Functor (Map k) where
  fmap f tree = Data.Map.Internal.map f tree

instance Foldable (Map k) where
  foldr step end tree = Data.Map.Internal.foldr step end tree
  foldl step start tree = Data.Map.Internal.foldl step start tree
  foldl' step start tree = Data.Map.Internal.foldl' step start tree
  toList tree = Data.Map.Internal.foldr (:) [] tree
  sum tree = Data.Map.Internal.foldl' (+) 0 tree
  product tree = Data.Map.Internal.foldl' (*) 1 tree
  null !tree = unknown tree
  length !tree = unknown tree
  elem wanted !tree = unknown wanted tree
  fold !tree = unknown tree
  foldMap f !tree = unknown f tree
