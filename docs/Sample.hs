-- | A module to try whnf on.
module Sample where

import Data.List (foldl')

first :: a -> b -> a
first a b = a

choose :: Bool -> a -> a -> a
choose test yes no = if test then yes else no

cells :: [[a]] -> Int
cells = sum . map length

-- foldl' evaluates the pair, but neither of its components.
countAndTotal :: [Int] -> (Int, Int)
countAndTotal = foldl' step (0, 0)
  where
    step (count, total) x = (count + 1, total + x)
