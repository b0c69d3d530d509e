-- | GHC makes the lazy foldl strict in the Maybe, but not in what that holds.
module Main (main) where

import System.Environment (getArgs)

tally :: [Int] -> Maybe Int
tally = foldl step (Just 0)
  where
    step found x = case found of
      Just count -> Just (count + x) -- warn: lazy-accumulator
      Nothing -> Nothing

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (tally [1 .. n])
