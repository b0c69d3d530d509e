-- Strictness as data flow. Arguments are numbered from 1.
module Order where

-- explain drain paths: 1 2
drain :: Int -> Int -> Int
drain n x = case n of 0 -> x; _ -> drain (n - 1) x

-- explain unlessZero paths: 1 | 1 2
-- explain unlessZero before: 1<2
unlessZero :: Int -> Int -> Int
unlessZero n x = case n of 0 -> 0; _ -> x

-- explain choose paths: 1 2 | 1 3
-- explain choose before: 1<2 1<3
-- explain choose one_of: 2 3
choose :: Bool -> a -> a -> a
choose c t e = if c then t else e

-- Lazy in both x and y, yet y is forced only after x.
-- explain gated paths: 1 | 1 2 | 1 2 3
-- explain gated before: 1<2 1<3 2<3
gated :: Bool -> Int -> Int -> Int
gated off x y = if off then 0 else unlessZero x y

-- Substitution at a call: both arms are the same argument.
-- expect eitherWay: S S
-- explain eitherWay paths: 1 2
eitherWay :: Bool -> Int -> Int
eitherWay c x = choose c x (x + 1)

-- explain swapped paths: 2 | 2 1
swapped :: Int -> Int -> Int
swapped x n = unlessZero n x

-- No path returns.
-- explain spin paths:
spin :: Int -> Int
spin n = case n of 0 -> spin n; _ -> spin (n - 1)
