-- | Recursion whose stack grows with the input, and recursion that streams or needs its stack.
module DeepRecursions where

import Control.Exception
import Data.Monoid (Sum (..))
import qualified Data.Set as Set

data Tree = Leaf | Node Tree Tree

countPositive :: [Int] -> Int
countPositive = foldr (\x n -> if x > 0 then n + 1 else n) 0 -- warn: deep-recursion

-- The step can stop early.
firstPositive :: [Int] -> Int
firstPositive = foldr (\x later -> if x > 0 then x else later) 0

totals :: [(Int, Int)] -> (Int, Int)
totals pairs = foldr add (0, 0) pairs -- warn: deep-recursion
  where
    add (a, b) (c, d) = (a + c, b + d)

doubled :: [Int] -> [Int]
doubled = foldr (\x rest -> 2 * x : rest) []

anySum :: Num a => [a] -> a
anySum = foldr (+) 0 -- warn: deep-recursion

-- The result is as large as the stack.
asSet :: [Int] -> Set.Set Int
asSet = foldr Set.insert Set.empty

count :: [a] -> Int
count [] = 0
count (_ : rest) = 1 + count rest -- warn: deep-recursion

height :: Tree -> Int
height Leaf = 0
height (Node left right) = 1 + max (height left) (height right)

readTotal :: [IO Int] -> IO Int
readTotal [] = return 0
readTotal (action : rest) = do
  first <- action
  others <- readTotal rest -- warn: deep-recursion
  return $! first + others

factorial :: Integer -> Integer
factorial 0 = 1
factorial n = n * factorial (n - 1)

serve :: IO () -> IO ()
serve step = handle report $ do
  step
  serve step -- warn: deep-recursion

report :: IOException -> IO ()
report = print

serveWell :: IO () -> IO ()
serveWell step = do
  step `catch` report
  serveWell step

retry :: IO () -> IO ()
retry step = step `catch` \failure -> report failure >> retry step

monoidal :: Int
monoidal = getSum (foldMap Sum [1 .. 1000000]) -- warn: deep-recursion

poll :: IO Bool -> IO ()
poll isDone = do
  done <- isDone
  if done then putStrLn "done" else poll isDone -- warn: deep-recursion
  return ()
