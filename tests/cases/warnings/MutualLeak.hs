-- | Two functions hand a count back and forth, and one way out drops it.
module Main (main) where

import System.Environment (getArgs)

inside, outside :: Int -> [Int] -> Maybe Int
inside _ [] = Nothing
inside count (_ : xs) = outside (count + 1) xs -- warn: lazy-accumulator
outside count [] = Just count
outside count (_ : xs) = inside count xs

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (outside 0 [1 .. n])
