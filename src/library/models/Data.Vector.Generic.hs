module Data.Vector.Generic where

import qualified GHC.Base as Base
import qualified GHC.List as List
import Whnf.Primitives

-- A fold is one over an unknown list of the elements, which shows it as a loop.

foldr step end !vector = Base.foldr step end (unknown vector)
foldl step start !vector = List.foldl step start (unknown vector)
foldl' step !start !vector = List.foldl' step start (unknown vector)
foldr' step !end !vector = List.foldl' (\acc a -> step a acc) end (unknown vector)

ifoldl step start vector = Data.Vector.Generic.foldl (\acc -> step acc (unknown vector)) start vector
ifoldl' step start vector = foldl' (\acc -> step acc (unknown vector)) start vector

foldM step start !vector = go start (unknown vector)
  where
    go acc [] = return acc
    go acc (a : rest) = step acc a >>= \next -> go next rest

foldM' step start !vector = go start (unknown vector)
  where
    go !acc [] = return acc
    go !acc (a : rest) = step acc a >>= \next -> go next rest

mapM_ f !vector = Base.foldr (\a rest -> f a >> rest) (return ()) (unknown vector)
forM_ vector f = Data.Vector.Generic.mapM_ f vector

sum !vector = unknown vector
product !vector = unknown vector
