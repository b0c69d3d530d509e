-- | The container is unknown, and the pair is lazy in any.
module Main (main) where

import Data.Foldable (foldl')
import System.Environment (getArgs)

countAndTotal :: Foldable t => t Int -> (Int, Int)
countAndTotal = foldl' step (0, 0)
  where
    step (count, total) x = (count + 1, total + x) -- warn: lazy-accumulator

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (countAndTotal [1 .. n])
