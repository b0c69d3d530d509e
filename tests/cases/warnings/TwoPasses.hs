-- | Ways to walk one list twice. Each is kept apart by the functions that must stay silent.
module TwoPasses where

import Control.Monad (forM_)
import qualified Data.ByteString.Char8 as B
import qualified Data.ByteString.Lazy.Char8 as L
import Data.List (foldl', partition, sort)

mean :: Fractional a => [a] -> a
mean xs = sum xs / fromIntegral (length xs) -- warn: retained-input

inOneBranchEach :: Bool -> [Int] -> Int
inOneBranchEach wide xs
  | wide = high
  | otherwise = low
  where
    high = maximum xs
    low = minimum xs

throughNames :: [Double] -> Double
throughNames xs = total / count
  where
    total = foldl' (+) 0 squares -- warn: retained-input
    squares = map (^ (2 :: Int)) xs
    count = fromIntegral (length xs)

neededAnyway :: [Int] -> (Int, Int, [Int])
neededAnyway xs = (maximum xs, minimum xs, sort xs)

onlyPeeks :: [Int] -> Int
onlyPeeks xs = if null xs then 0 else maximum xs

wordCount :: IO ()
wordCount = do
  text <- getContents
  print (length (lines text), length . words $ text) -- warn: retained-input

strictBytes :: FilePath -> IO ()
strictBytes path = do
  bytes <- B.readFile path
  print (B.length bytes, B.count '\n' bytes)

lazyBytes :: FilePath -> IO ()
lazyBytes path = do
  bytes <- L.readFile path
  print (L.length bytes, L.count '\n' bytes) -- warn: retained-input

shortRange :: IO ()
shortRange = do
  let steps = [1 .. 10 :: Int]
  forM_ steps print
  print (length steps)

echoThenCount :: IO ()
echoThenCount = do
  rows <- lines <$> getContents
  forM_ rows putStrLn -- warn: retained-input
  print (length [() | row <- rows, null row])

samples :: [Int]
samples = [1 .. 10 ^ (8 :: Int)]

checksum :: [Int] -> Int
checksum = foldl' (\total x -> total * 31 + x) 0

constantTwice :: IO ()
constantTwice = do
  print (checksum samples) -- warn: retained-input
  print (length samples)

halves :: IO ()
halves = do
  let (evens, odds) = partition even samples
  print (length evens, length odds) -- warn: retained-input
