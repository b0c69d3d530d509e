-- | Comparisons at an unknown type pile up as sums do.
module Main (main) where

import Data.List (foldl')
import System.Environment (getArgs)

bounds :: Ord a => a -> [a] -> (a, a)
bounds first = foldl' step (first, first)
  where
    step (low, high) x = (min low x, max high x) -- warn: lazy-accumulator

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (bounds 0 [1 .. n :: Int])
