-- | A step function adds to a lazy field. The driver forces the record, and gets the step from a plug-in.
module Main (main) where

import Data.List (foldl')
import System.Environment (getArgs)

data Shelf = Shelf {stock :: !Int, visits :: Int} deriving (Show)

visit :: Int -> Shelf -> Shelf
visit _ shelf = shelf {visits = visits shelf + 1} -- warn: lazy-update

restock :: Int -> Shelf -> Shelf
restock amount shelf = shelf {stock = stock shelf + amount}

plugins :: [Int -> Shelf -> Shelf]
plugins = [visit, restock]

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let events = zip [1 .. n] (cycle plugins)
  print (foldl' (\shelf (i, step) -> step i shelf) (Shelf 0 0) events)
