-- A count is a claim about the source as it is written, whatever the simplifier copies or moves.
module UseCounts where

import Control.Concurrent.STM
import Unknown (mystery)

-- Note [Repeated evaluation]
-- modern retried: <SC(S,L)><SL>
retried :: (Int -> Bool) -> TVar Int -> IO ()
retried ready var = atomically (readTVar var >>= \n -> if ready n then pure () else retry)

-- The callee may want a value with a constraint, which is evaluated anew at each use.
-- modern unseen: <LC(S,L)>
unseen :: (Int -> Int) -> Int
unseen f = mystery (f 1)

-- Note [Duplicated work]: in each of these, one result of `f` is called twice.
-- classic copied: <C(C(S)),U>
copied :: (Int -> Int -> Int) -> Int
copied f = let g = f 1 in g 2 + g 3

-- classic movedUnderLambda: <L,U><L,1*U>
movedUnderLambda :: (Int -> Int -> Int) -> [Int] -> Maybe [Int]
movedUnderLambda f xs = let g = f 1 in Just (map (\x -> g x) xs)

-- classic partial: <C(C(S)),U>
partial :: (Int -> Int -> Int) -> Int
partial f = twice (prepare f)

prepare :: (Int -> Int -> Int) -> Int -> Int
prepare f = let g = f 1 in \x -> if x > 0 then prepare f (x - 1) else g x

twice :: (Int -> Int) -> Int
twice g = g 2 + g 3

-- Here each call has a result of its own.
-- modern separate: <SC(S,C(1,L))>
separate :: (Int -> Int -> Int) -> Int
separate f = f 1 2 + f 1 3

-- Note [Evaluated in place]
-- modern square: <1L>
square :: Int -> Int
square n = n * n

-- modern clampWhen: <1L><ML>
clampWhen :: Bool -> Int -> Int
clampWhen wanted n = if wanted && n > 0 then n else 0

-- modern handedTwice: <SL>
handedTwice :: [Int] -> Int
handedTwice xs = count xs + count xs

count :: [a] -> Int
count [] = 0
count (_ : rest) = 1 + count rest

-- Evaluating a function first does not hide its calls.
-- modern forcedThenCalled: <1C(S,L)>
forcedThenCalled :: (Int -> Int) -> Int
forcedThenCalled f = f `seq` f 1 + f 2

-- Note [Relative counts]: one path evaluates `f` and does not call it.
-- modern calledOrForced: <1L><MC(M,L)>
calledOrForced :: Maybe Bool -> (Int -> Int) -> Int
calledOrForced (Just True) f = f 1
calledOrForced (Just False) f = f `seq` 0
calledOrForced Nothing _ = 0

-- modern fieldOfRecord: <1P(MC(1,L),1L)>
fieldOfRecord :: (Int -> Int, Bool) -> Int
fieldOfRecord (f, wanted) = if wanted then f 1 else 0

-- Note [Eta expansion]: evaluating `later x` forces `x`, though its type shows another parameter.
-- expect onlyPrepared: !A
onlyPrepared :: Int -> Bool
onlyPrepared x = later x `seq` True

later :: Int -> Int -> Int
later x = if x > 0 then later (x - 1) else negate

-- As in GHC, two lazy uses leave no lower bound.
-- modern mapped: <L><1L>
mapped :: (a -> b) -> [a] -> [b]
mapped _ [] = []
mapped f (a : rest) = f a : mapped f rest

-- modern folded: <LC(L,C(1,L))><L><1L>
folded :: (b -> a -> b) -> b -> [a] -> b
folded _ sofar [] = sofar
folded step sofar (a : rest) = folded step (step sofar a) rest
