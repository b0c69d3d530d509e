module Data.Conduit.Combinators.Unqualified where

import qualified Data.Conduit.List as List

foldlC step start = List.fold step start
foldMC step start = List.foldM step start
foldMapC f = List.foldMap f
