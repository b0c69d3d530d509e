module Data.HashMap.Internal where

import Data.Foldable (Foldable (..))
import qualified GHC.Base as Base
import qualified GHC.List as List
import Whnf.Primitives

-- As in the model of Data.Map.Internal, a lookup or an update shows one entry, and every other
-- outcome is left to `unknown`.

lookup !key table = case table of
  Leaf _ (L _ old) | unknown -> Just old
  _ -> unknown key table

findWithDefault missing !key table = case table of
  Leaf _ (L _ old) | unknown -> old
  _ -> unknown missing key table

lookupDefault missing key table = findWithDefault missing key table
(!) table key = findWithDefault bottom key table

insert !key new table = case table of
  Leaf hash _ | unknown -> Leaf hash (L key new)
  _ -> unknown key new table

insertWith f !key new table = case table of
  Leaf hash (L _ old) | unknown -> Leaf hash (L key (f new old))
  _ -> unknown f key new table

-- The new value is compared with the old by address, which forces neither.
adjust f !key table = case table of
  Leaf hash (L _ old) | unknown -> Leaf hash (L key (f old))
  _ -> unknown f key table

update f !key table = case table of
  Leaf hash (L _ old) | unknown, Just value <- f old -> Leaf hash (L key value)
  _ -> unknown f key table

alter f !key table = case table of
  Leaf hash (L _ old) | unknown, Just value <- f (Just old) -> Leaf hash (L key value)
  _ -> f (unknown table) `seq` unknown f key table

map f table = mapWithKey (\_ -> f) table

mapWithKey f table = case table of
  Leaf hash (L key old) | unknown -> Leaf hash (L key (f key old))
  _ -> unknown f table

unionWith f first second = unionWithKey (\_ -> f) first second

unionWithKey f !first !second = case (first, second) of
  (Leaf hash (L key old), Leaf _ (L _ new)) | unknown -> Leaf hash (L key (f key old new))
  _ -> unknown f first second

fromListWith f list = List.foldl' (\table (key, new) -> insertWith f key new table) Empty list
fromListWithKey f list = List.foldl' (\table (key, new) -> insertWith (f key) key new table) Empty list

foldr step end table = foldrWithKey (\_ -> step) end table
foldr' step end table = foldrWithKey' (\_ -> step) end table
foldl step start table = foldlWithKey (\acc _ -> step acc) start table
foldl' step start table = foldlWithKey' (\acc _ -> step acc) start table

foldrWithKey step end !table = Base.foldr (\a rest -> step (unknown table) a rest) end (unknown table)
foldrWithKey' step !end !table = List.foldl' (\acc a -> step (unknown table) a acc) end (unknown table)
foldlWithKey step start !table = List.foldl (\acc a -> step acc (unknown table) a) start (unknown table)
foldlWithKey' step !start !table = List.foldl' (\acc a -> step acc (unknown table) a) start (unknown table)

instance Functor (HashMap k) where
  fmap f table = Data.HashMap.Internal.map f table

instance Foldable (HashMap k) where
  foldr step end table = Data.HashMap.Internal.foldr step end table
  foldl step start table = Data.HashMap.Internal.foldl step start table
  foldl' step start table = Data.HashMap.Internal.foldl' step start table
  null !table = unknown table
  length !table = unknown table
  foldMap f !table = unknown f table
