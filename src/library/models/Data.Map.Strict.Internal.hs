module Data.Map.Strict.Internal where

import Data.Map.Internal (Map (..))
import qualified GHC.List as List
import Whnf.Primitives

-- As in the model of Data.Map.Internal, with each new value forced.

insert !key !new tree = case tree of
  Bin size _ _ left right | unknown -> Bin size key new left right
  _ -> unknown key new tree

insertWith f key new tree = insertWithKey (\_ -> f) key new tree

insertWithKey f !key new tree = case tree of
  Bin size _ old left right | unknown -> let !value = f key new old in Bin size key value left right
  _ -> unknown f key new tree

adjust f key tree = adjustWithKey (\_ -> f) key tree

adjustWithKey f !key tree = case tree of
  Bin size _ old left right | unknown -> let !value = f key old in Bin size key value left right
  _ -> unknown f key tree

update f key tree = updateWithKey (\_ -> f) key tree

updateWithKey f !key tree = case tree of
  Bin size _ old left right | unknown, Just !value <- f key old -> Bin size key value left right
  _ -> unknown f key tree

alter f !key tree = case tree of
  Bin size _ old left right | unknown, Just !value <- f (Just old) -> Bin size key value left right
  _ -> f (unknown tree) `seq` unknown f key tree

map f tree = mapWithKey (\_ -> f) tree

mapWithKey f tree = case tree of
  Bin size key old left right | unknown -> let !value = f key old in Bin size key value left right
  _ -> unknown f tree

unionWith f first second = unionWithKey (\_ -> f) first second

unionWithKey f !first !second = case (first, second) of
  (Bin size key old left right, Bin _ _ new _ _) | unknown -> let !value = f key old new in Bin size key value left right
  _ -> unknown f first second

fromListWith f list = fromListWithKey (\_ -> f) list
fromListWithKey f list = List.foldl' (\tree (key, new) -> insertWithKey f key new tree) Tip list
