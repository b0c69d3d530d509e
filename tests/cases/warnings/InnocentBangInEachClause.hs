{-# LANGUAGE BangPatterns #-}

-- | The same bang in each clause is a style, and lets each clause be read alone.
module Main (main) where

total :: Int -> [Int] -> Int
total !acc [] = acc
total !_ (0 : _) = 0
total !acc (x : xs) = total (acc + x) xs

main :: IO ()
main = print (total 0 [1, 2])
