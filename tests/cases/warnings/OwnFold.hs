-- | GHC cannot inline a recursive fold, so it never learns that the step is strict.
module Main (main) where

import System.Environment (getArgs)

fold :: (b -> a -> b) -> b -> [a] -> b
fold _ acc [] = acc
fold step acc (x : xs) = fold step (step acc x) xs -- warn: lazy-accumulator

-- Here the loop is inlined with its step.
inlined :: (b -> a -> b) -> b -> [a] -> b
inlined step = go
  where
    go acc [] = acc
    go acc (x : xs) = go (step acc x) xs

-- Here the addition is in the loop.
sumOn :: (a -> Int) -> Int -> [a] -> Int
sumOn _ acc [] = acc
sumOn weigh acc (x : xs) = sumOn weigh (acc + weigh x) xs

-- A list takes its space in any case.
collect :: (b -> a -> b) -> b -> [a] -> b
collect _ acc [] = acc
collect step acc (x : xs) = collect step (step acc x) xs

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (fold (+) 0 [1 .. n :: Int])
  print (inlined (+) 0 [2 .. n], sumOn abs 0 [3 .. n], collect (flip (:)) [] "short")
