{-# LANGUAGE BangPatterns, MagicHash, UnboxedTuples #-}

-- | Functions with a worker/wrapper split. A blank line ends each.
module Main (main) where

import GHC.Exts

data Account = Account {owner :: String, balance :: !Int, history :: [Int]}

first :: a -> b -> a
first a b = a

factorial :: Int -> Int
factorial 0 = 1
factorial n = n * factorial (n - 1)

lastTwo :: (Int, Int) -> [Int] -> (Int, Int)
lastTwo p [] = p
lastTwo p (x : xs) = case p of (_, b) -> lastTwo (b, x) xs

describe :: Account -> String
describe account
  | balance account < 0 = name ++ " owes"
  | otherwise = name
  where
    name = owner account

report :: Double -> a -> IO ()
report x _ = x `seq` do print (x * 2)
                        print (x * 3)

shown :: Show a => (a, b) -> Int -> String
shown (a, _) _ = show a

scaled :: (Int, String) -> Int
scaled = \(a, b) -> a * length b

nothing :: Int -> Char
nothing _ = 'x'

within :: (Int, Int) -> Int -> Bool
(low, high) `within` n = low <= n && n <= high

data Tagged a = Tagged Int

tagged :: Show a => Tagged a -> Int -> Tagged a
tagged (Tagged n) m = Tagged (n + m)

data Box a = Box a

boxed :: a -> Bool -> Box a
boxed x flag = if flag then Box x else Box undefined

main :: IO ()
main = do
  print (first 'a' undefined, factorial 10, lastTwo (undefined, 2) [3], nothing undefined)
  mapM_ (\n -> putStrLn (describe (Account "Ann" n undefined))) [-1, 1]
  report 1.5 undefined
  print (case boxed undefined False of Box _ -> 'b', case tagged (Tagged 1 :: Tagged ()) 2 of Tagged n -> n)
  print (shown (True, undefined) undefined, scaled (2, "abc"), (3, undefined) `within` 2)
