{-# LANGUAGE Strict #-}
-- | Under `Strict`, GHC 9.6 evaluates the new value of a lazy field, and GHC 9.0 does not.
module StrictUpdates where

data Point = Point {x :: ~Int, y :: ~Int}

-- expect updated: L
updated :: Int -> Int
updated ~n = y (Point 1 2) {x = n}
