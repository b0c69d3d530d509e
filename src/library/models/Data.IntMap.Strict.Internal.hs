module Data.IntMap.Strict.Internal where

import Data.IntMap.Internal (IntMap (..))
import qualified GHC.List as List
import Whnf.Primitives

-- As in the model of Data.IntMap.Internal, with each new value forced.

insert !key !new tree = case tree of
  Tip _ _ | unknown -> Tip key new
  _ -> unknown key new tree

insertWith f key new tree = insertWithKey (\_ -> f) key new tree

insertWithKey f !key new tree = case tree of
  Tip _ old | unknown -> let !value = f key new old in Tip key value
  _ -> unknown f key new tree

adjust f key tree = adjustWithKey (\_ -> f) key tree

adjustWithKey f !key tree = case tree of
  Tip _ old | unknown -> let !value = f key old in Tip key value
  _ -> unknown f key tree

update f key tree = updateWithKey (\_ -> f) key tree

updateWithKey f !key tree = case tree of
  Tip _ old | unknown, Just !value <- f key old -> Tip key value
  _ -> unknown f key tree

alter f !key tree = case tree of
  Tip _ old | unknown, Just !value <- f (Just old) -> Tip key value
  _ -> f (unknown tree) `seq` unknown f key tree

map f tree = mapWithKey (\_ -> f) tree

mapWithKey f tree = case tree of
  Tip key old | unknown -> let !value = f key old in Tip key value
  _ -> unknown f tree

unionWith f first second = unionWithKey (\_ -> f) first second

unionWithKey f !first !second = case (first, second) of
  (Tip key old, Tip _ new) | unknown -> let !value = f key old new in Tip key value
  _ -> unknown f first second

fromListWith f list = fromListWithKey (\_ -> f) list
fromListWithKey f list = List.foldl' (\tree (key, new) -> insertWithKey f key new tree) Nil list
