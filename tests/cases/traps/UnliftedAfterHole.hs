{-# LANGUAGE NPlusKPatterns, ViewPatterns #-}
-- | The first pattern may bind any name, so whnf cannot tell that `raw` is the imported one.
module UnliftedAfterHole where

import RawNumbers

-- expect viewed: ? !A
viewed :: Int -> Int -> Int
viewed (_n + 1) (raw -> _) = 2

-- expect bound: ? !A
bound :: Int -> Int -> Int
bound (_n + 1) y = let _unused = raw y in 2
