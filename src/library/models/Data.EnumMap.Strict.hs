module Data.EnumMap.Strict where

import qualified Data.IntMap.Strict as IntMap
import qualified GHC.List as List
import Whnf.Primitives

-- As in the model of Data.EnumMap.Base, with each new value forced.

insert key new table = cast (IntMap.insert (fromEnum key) new (cast table))
insertWith f key new table = cast (IntMap.insertWith f (fromEnum key) new (cast table))
adjust f key table = cast (IntMap.adjust f (fromEnum key) (cast table))
update f key table = cast (IntMap.update f (fromEnum key) (cast table))
alter f key table = cast (IntMap.alter f (fromEnum key) (cast table))
map f table = cast (IntMap.map f (cast table))
unionWith f first second = cast (IntMap.unionWith f (cast first) (cast second))
fromListWith f list = List.foldl' (\table (key, new) -> insertWith f key new table) (cast IntMap.empty) list
