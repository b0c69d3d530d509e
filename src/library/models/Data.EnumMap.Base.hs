module Data.EnumMap.Base where

import qualified Data.IntMap.Lazy as IntMap
import qualified GHC.List as List
import Whnf.Primitives

-- An `EnumMap` is a newtype around an `IntMap`.

lookup key table = IntMap.lookup (fromEnum key) (cast table)
findWithDefault missing key table = IntMap.findWithDefault missing (fromEnum key) (cast table)
insert key new table = cast (IntMap.insert (fromEnum key) new (cast table))
insertWith f key new table = cast (IntMap.insertWith f (fromEnum key) new (cast table))
adjust f key table = cast (IntMap.adjust f (fromEnum key) (cast table))
update f key table = cast (IntMap.update f (fromEnum key) (cast table))
alter f key table = cast (IntMap.alter f (fromEnum key) (cast table))
map f table = cast (IntMap.map f (cast table))
unionWith f first second = cast (IntMap.unionWith f (cast first) (cast second))
fromListWith f list = List.foldl' (\table (key, new) -> insertWith f key new table) (cast IntMap.empty) list

foldr step end table = IntMap.foldr step end (cast table)
foldl step start table = IntMap.foldl step start (cast table)
foldl' step start table = IntMap.foldl' step start (cast table)
foldlWithKey' step start table = IntMap.foldlWithKey' (\acc key -> step acc (toEnum key)) start (cast table)
