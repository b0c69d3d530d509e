-- | A sequence is lazy in its elements.
module Main (main) where

import Data.List (foldl')
import qualified Data.Sequence as Seq
import System.Environment (getArgs)

histogram :: [Int] -> Seq.Seq Int
histogram = foldl' step (Seq.replicate 3 0)
  where
    step counts x = Seq.adjust (+ 1) (x `mod` 3) counts -- warn: lazy-accumulator

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (histogram [1 .. n])
