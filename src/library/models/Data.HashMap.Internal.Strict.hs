module Data.HashMap.Internal.Strict where

import Data.HashMap.Internal (HashMap (..), Leaf (..))
import qualified GHC.List as List
import Whnf.Primitives

-- As in the model of Data.HashMap.Internal, with each new value forced.

insert !key !new table = case table of
  Leaf hash _ | unknown -> Leaf hash (L key new)
  _ -> unknown key new table

insertWith f !key new table = case table of
  Leaf hash (L _ old) | unknown -> let !value = f new old in Leaf hash (L key value)
  _ -> unknown f key new table

adjust f !key table = case table of
  Leaf hash (L _ old) | unknown -> let !value = f old in Leaf hash (L key value)
  _ -> unknown f key table

update f !key table = case table of
  Leaf hash (L _ old) | unknown, Just !value <- f old -> Leaf hash (L key value)
  _ -> unknown f key table

alter f !key table = case table of
  Leaf hash (L _ old) | unknown, Just !value <- f (Just old) -> Leaf hash (L key value)
  _ -> f (unknown table) `seq` unknown f key table

map f table = mapWithKey (\_ -> f) table

mapWithKey f table = case table of
  Leaf hash (L key old) | unknown -> let !value = f key old in Leaf hash (L key value)
  _ -> unknown f table

unionWith f first second = unionWithKey (\_ -> f) first second

unionWithKey f !first !second = case (first, second) of
  (Leaf hash (L key old), Leaf _ (L _ new)) | unknown -> let !value = f key old new in Leaf hash (L key value)
  _ -> unknown f first second

fromListWith f list = List.foldl' (\table (key, new) -> insertWith f key new table) Empty list
fromListWithKey f list = List.foldl' (\table (key, new) -> insertWith (f key) key new table) Empty list
