module Data.Conduit.List where

import qualified GHC.List as List
import Whnf.Primitives

-- Each is a loop over an unknown input, which the conduit may run any number of times.

fold step start = unknown (\_ -> start `seq` List.foldl' step start unknown)
scan step start = fold (\acc a -> step a acc) start
foldMap f = fold (\acc a -> mappend acc (f a)) mempty

foldM step start = unknown (\_ -> go start unknown)
  where
    go acc [] = return acc
    go acc (a : rest) = step acc a >>= \ !next -> go next rest

mapAccum step start = unknown (\_ -> go start unknown)
  where
    go !acc [] = unknown acc
    go !acc (a : rest) = case step a acc of (next, out) -> unknown out `seq` go next rest
