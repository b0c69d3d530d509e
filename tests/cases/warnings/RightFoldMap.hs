-- | foldr builds a small map from a long list. No insert can start before the list has ended.
module Main (main) where

import qualified Data.Map.Strict as Map
import System.Environment (getArgs)

balances :: [(Int, Int)] -> Map.Map Int Int
balances = foldr (\(account, amount) -> Map.insertWith (+) account amount) Map.empty -- warn: deep-recursion

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (balances [(i `mod` 5, i) | i <- [1 .. n]])
