{-# LANGUAGE ExistentialQuantification #-}
-- What a worker takes and returns unboxed. Each answer is that of GHC 9.6 -O.
module Results where

import Control.Concurrent.MVar

-- explain clamp passed: unboxed
-- explain clamp returns: unboxed
clamp :: Int -> Int
clamp n = if n < 0 then 0 else n

-- explain swapped returns: unboxed
swapped :: (a, b) -> (b, a)
swapped (a, b) = (b, a)

-- The result comes from elsewhere, in its box.
-- explain firstOr returns: boxed
firstOr :: [Int] -> Int
firstOr [] = 0
firstOr (n : _) = n

-- A loop, a callee and a path that fails change nothing.
-- explain sumAndCount passed: unboxed unboxed by-value
-- explain sumAndCount returns: unboxed
sumAndCount :: Int -> Int -> [Int] -> (Int, Int)
sumAndCount !total !count [] = (total, count)
sumAndCount total count (n : rest) = sumAndCount (total + n) (count + 1) rest

-- explain checked returns: unboxed
checked :: [Int] -> (Int, Int)
checked [] = error "no numbers"
checked numbers = sumAndCount 0 0 numbers

-- Note [Reboxing]: `Just` needs the box. Every path builds that one constructor.
-- explain lastRound passed: by-value by-value
-- explain lastRound returns: unboxed
lastRound :: Int -> [Int] -> Maybe Int
lastRound !total [] = Just total
lastRound total (n : rest) = lastRound (total + n) rest

-- explain positive passed: unboxed
-- explain positive returns: boxed
positive :: Int -> Maybe Int
positive n = if n < 0 then Nothing else Just (n + 1)

data Wide = Wide {first, second, third, fourth :: Int}

-- A large record that is returned keeps its box.
-- explain reset passed: by-value
-- explain reset returns: boxed
reset :: Wide -> Wide
reset wide = if first wide > 0 then wide else wide {first = 0}

-- explain cons returns: boxed
cons :: Int -> [Int] -> [Int]
cons n rest = n : rest

data Shown = forall a. Show a => Shown a

-- explain shown returns: boxed
shown :: Int -> Shown
shown n = Shown n

-- An action's result is unboxed only if it is evaluated.
-- explain total returns: unboxed
total :: Int -> [Int] -> IO Int
total !sofar [] = pure sofar
total sofar (n : rest) = total (sofar + n) rest

-- explain delayed returns: boxed
delayed :: Int -> IO Int
delayed n = pure (n + 1)

-- explain signal passed: unboxed
signal :: MVar Int -> IO ()
signal var = putMVar var 1

-- A strict field is unpacked only if it is small.
data Held = Held !(Int, Int)

-- explain held passed: by-value
held :: (Int, Int) -> Held
held pair = Held pair
