-- | Loops whose lazy arguments do not pile up under -O.
module Main (main) where

import Control.Monad (forM_, when)
import Data.IORef
import Data.List (foldl')

data Tree = Leaf | Node Tree Int Tree

data Token = Raw String | Parsed Int

-- GHC is strict past a write.
count :: IORef Bool -> Int -> [Int] -> IO Int
count _ n [] = pure $! n
count seen n (x : xs) = writeIORef seen True >> count seen (n + x) xs

-- The match on the result moves into the loop.
mean :: [Double] -> Double
mean xs = case foldl' (\(total, size) x -> (total + x, size + 1)) (0, 0) xs of (total, size) -> total / size

-- The list takes its space either way.
collect :: [Int] -> [Int] -> Maybe [Int]
collect seen [] = Just seen
collect seen (x : xs) = collect (seen ++ [x]) xs

-- The chain is no longer than the tree is deep.
depths :: Int -> Tree -> [Int]
depths _ Leaf = []
depths depth (Node left _ right) = depths (depth + 1) left ++ depth : depths (depth + 1) right

-- The call with `Parsed` comes from a path that had none.
value :: Token -> Maybe Int
value (Parsed n) = Just n
value token = value (Parsed (case token of Raw text -> length text; Parsed n -> n))

main :: IO ()
main = do
  total <- newIORef (0 :: Int)
  forM_ [1 .. 100] $ \i -> do
    old <- readIORef total
    when (old > 50) (putStrLn "large")
    writeIORef total (old + i)
