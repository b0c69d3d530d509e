{-# LANGUAGE BangPatterns, NoMonomorphismRestriction #-}
-- | Without the restriction, a binding with no signature can have a context too.
module NoRestriction where

-- expect variable: !S
variable :: Int -> Int
variable n = let !x = if n > 0 then 1 else 2 in 0

-- expect pair: !S
pair :: Int -> Int
pair n = let !(x, y) = if n > 0 then (1, 2) else (2, 3) in 0

-- expect monomorphic: S
monomorphic :: Int -> Int
monomorphic n = let !x = n + 1 in 0
