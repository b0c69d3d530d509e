module Data.Conduit.Combinators where

import qualified Data.Conduit.List as List

foldl step start = List.fold step start
foldM step start = List.foldM step start
foldMap f = List.foldMap f
