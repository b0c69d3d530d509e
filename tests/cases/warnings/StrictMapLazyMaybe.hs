-- | A strict map evaluates the `Just`, and no further.
module Main (main) where

import Data.List (foldl')
import qualified Data.Map.Strict as Map
import System.Environment (getArgs)

totals :: [Int] -> Map.Map Int (Maybe Int)
totals = foldl' step (Map.singleton 0 (Just 0))
  where
    step seen x = Map.adjust (add x) 0 seen
    add _ Nothing = Nothing
    add x (Just total) = Just (total + x) -- warn: lazy-accumulator

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (totals [1 .. n])
