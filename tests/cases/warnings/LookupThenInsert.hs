-- | The old count is looked up, and never evaluated.
module Main (main) where

import Data.List (foldl')
import qualified Data.Map as Map
import System.Environment (getArgs)

counts :: [Int] -> Map.Map Int Int
counts = foldl' step Map.empty
  where
    step seen x = case Map.lookup (x `mod` 3) seen of
      Nothing -> Map.insert (x `mod` 3) 1 seen
      Just count -> Map.insert (x `mod` 3) (count + 1) seen -- warn: lazy-accumulator

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (counts [1 .. n])
