-- Backward demand analysis.
module Signatures where

-- signature first: <S,_><L,_>
-- expect first: S A
first :: a -> b -> a
first a b = a

-- signature twice: <C(S),_><L,_>
twice :: (a -> a) -> a -> a
twice f x = f (f x)

-- A call demand lets the analysis look inside the lambda.
-- expect addTwice: S ?
addTwice :: Int -> Int -> Int
addTwice n m = twice (\x -> x + n) m

-- A head demand does not.
-- expect keepLambda: L
-- lazy keepLambda 1: keepLambda bomb
-- used keepLambda 1: fst (keepLambda bomb) 1
keepLambda :: Int -> (Int -> Int, ())
keepLambda n = first (\x -> x + n) () `seq` (\x -> x + n, ())

-- signature leftOf: <S(SL),_>
leftOf :: (a, b) -> a
leftOf p = case p of (x, _) -> x

-- signature bothHalves: <S(SS),_>
bothHalves :: (Int, Int) -> Int
bothHalves p = fst p + snd p

-- signature applyTo: <L,_><C(S),_>
applyTo :: Int -> (Int -> Int) -> Int
applyTo x f = f x

-- Free variables of a local function are charged at its calls.
-- signature viaFunction: <S,_><L,_><S,_>
viaFunction :: Bool -> Int -> Int -> Int
viaFunction b x y = let g z = x + y + z in if b then y else g (x * x)

-- So are those of a thunk.
-- signature viaThunk: <S,_><L,_><S,_>
viaThunk :: Bool -> Int -> Int -> Int
viaThunk b x y = let z = x + y in if b then y else z

-- signature fatal: <B,_><B,_>b
fatal :: String -> b -> a
fatal message extra = error ("fatal: " ++ message)

-- expect orFail: S S
orFail :: Bool -> Int -> Int
orFail True y = y
orFail False _ = fatal "no" ()

-- expect countDown: S A
countDown :: Int -> Int -> Int
countDown x y = if x > 0 then countDown (x - 1) y else x

-- explain sizeOfLeft passed: unboxed
sizeOfLeft :: ([a], b) -> Int
sizeOfLeft (xs, _) = length xs

-- The box is needed only in the last round, so the loop is better off without it.
-- explain lastTwo passed: unboxed by-value
lastTwo :: (Int, Int) -> [Int] -> (Int, Int)
lastTwo p [] = p
lastTwo p (x : xs) = case p of (_, b) -> lastTwo (b, x) xs

-- Every path needs the box.
-- explain keepBox passed: by-value
keepBox :: (a, b) -> ((a, b), a)
keepBox p = case p of (a, _) -> (p, a)

-- explain wrapUp passed: by-need dropped
wrapUp :: a -> b -> Maybe a
wrapUp x _ = Just x
