-- | The new sum is written unevaluated, in a loop of the program's own.
module Main (main) where

import Control.Monad.ST
import Data.STRef
import System.Environment (getArgs)

sumTo :: Int -> Int
sumTo limit = runST $ do
  total <- newSTRef 0
  let go i
        | i > limit = readSTRef total
        | otherwise = modifySTRef total (+ i) >> go (i + 1) -- warn: lazy-accumulator
  go 1

main :: IO ()
main = getArgs >>= print . sumTo . read . head
