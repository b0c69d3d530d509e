-- | `print` takes the handle before it looks at its argument.
module Main (main) where

import System.Environment (getArgs)

report :: Int -> [Int] -> IO ()
report total [] = print total
report total (x : xs) = report (total + x) xs -- warn: lazy-accumulator

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  report 0 [1 .. n]
