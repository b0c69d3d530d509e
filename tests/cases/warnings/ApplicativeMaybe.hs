-- | The operator gets its operands one at a time, and the sum stays a thunk inside Just.
module Main (main) where

import Data.List (foldl')
import System.Environment (getArgs)

total :: [Maybe Int] -> Maybe Int
total = foldl' (\acc x -> (+) <$> acc <*> x) (Just 0) -- warn: lazy-accumulator

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (total (map Just [1 .. n]))
