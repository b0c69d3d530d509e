{-# LANGUAGE BangPatterns #-}
-- A counter that starts and ends at small numbers leaves no time for a leak.
module Main where

import System.Environment (getArgs)

down :: [Int] -> Maybe Int
down = go (4 :: Int) 0
  where
    go 0 acc _ = Just acc
    go n acc (y : ys) = go (n - 1) (acc * 256 + y) ys
    go _ _ [] = Nothing

up :: [Int] -> Maybe Int
up = go (0 :: Int) 0
  where
    go !i acc _ | i >= 8 = Just acc
    go i acc (y : ys) = go (succ i) (acc * 256 + y) ys
    go _ _ [] = Nothing

chosen :: Int -> [Int] -> Maybe Int
chosen tag xs
  | tag < 0 = bytes 2 0
  | tag < 9 = bytes 3 1
  | otherwise = bytes 4 tag
  where
    bytes :: Int -> Int -> Maybe Int
    bytes count first = go count first xs
      where
        go 0 acc _ = if acc < 0xd800 || 0xdfff < acc && acc < 0xfffe then Just acc else Nothing
        go n acc (y : ys) | y < 256 = go (n - 1) (acc * 256 + y) ys
        go _ _ _ = Nothing

times :: Int -> (a -> a) -> a -> a
times 0 _ x = x
times n step x = times (n - 1) step (step x)

long :: [Int] -> Maybe Int
long = go (1000000 :: Int) 0
  where
    go 0 acc _ = Just acc
    go n acc (y : ys) = go (n - 1) (acc + y) ys -- warn: lazy-accumulator
    go _ _ [] = Nothing

given :: Int -> [Int] -> Maybe Int
given count = go count 0
  where
    go 0 acc _ = Just acc
    go n acc (y : ys) = go (n - 1) (acc + y) ys -- warn: lazy-accumulator
    go _ _ [] = Nothing

limited :: Int -> [Int] -> Maybe Int
limited limit = go 0 0
  where
    go i acc _ | i >= limit = Just acc
    go i acc (y : ys) = go (i + 1) (acc + y) ys -- warn: lazy-accumulator
    go _ _ [] = Nothing

reset :: [Int] -> Maybe Int
reset = go (3 :: Int) 0
  where
    go 0 acc _ = Just acc
    go n acc (y : ys) = go (if y < 0 then n - 1 else 3) (acc + y) ys -- warn: lazy-accumulator
    go _ _ [] = Nothing

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  print (down [1 ..], up [2 ..], chosen size [3 ..], times 3 (* 2) size)
  print (long [4 ..], given size [5 ..], limited size [6 ..], reset ([7 .. size] ++ repeat (-1)))
