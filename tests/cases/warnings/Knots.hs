-- | Bindings that need each other are one finding, with or without signatures.
module Main (main) where

width, height :: Int
width = height * 2 -- warn: always-diverges
height = width + 1

sumTo n = n + sumTo (n - 1) -- warn: always-diverges

margins :: Int -> Int
margins page = left + right
  where
    left = page - right -- warn: always-diverges
    right = page - left

main :: IO ()
main = do
  let count = count + 1 -- warn: always-diverges
  print (width, sumTo 3, margins 1, count)
