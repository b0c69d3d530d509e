-- | A derived `max` or `min` builds thunks as any other does, for a product and for a sum.
module DerivedMaximum (best, least) where

import Control.Monad (foldM)

data Score = Score Int Int deriving (Eq, Ord)

data Mark = None | Mark Int deriving (Eq, Ord)

best :: [Int] -> IO Score
best = foldM step (Score 0 0)
  where
    step sofar i = print i >> return (max sofar (Score i i)) -- warn: lazy-accumulator

least :: [Int] -> IO Mark
least = foldM step None
  where
    step sofar i = print i >> return (min sofar (Mark i)) -- warn: lazy-accumulator
