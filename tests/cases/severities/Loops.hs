-- | Which loops get a warning, and which only a hint.
module Loops where

import Company.Network (Event (..), receive)
import Data.List (foldl', nub, unfoldr)
import qualified Data.Map as Map

position :: (a -> Bool) -> Int -> [a] -> Maybe Int
position _ _ [] = Nothing
position wanted n (x : xs) = if wanted x then Just n else position wanted (n + 1) xs -- warning: lazy-accumulator

-- One finding for both components.
totals :: [Int] -> (Int, Int)
totals = foldl' (\(count, total) x -> (count + 1, total + x)) (0, 0) -- warning: lazy-accumulator

serve :: Map.Map Int String -> IO ()
serve peers = do
  event <- receive
  case event of
    Joined key name -> serve (Map.insert key name peers) -- warning: lazy-accumulator
    Asked -> print peers

latest :: [Int] -> [Int] -> Maybe [Int]
latest kept [] = Just kept
latest kept (x : xs) = latest (take 3 (x : kept)) xs -- warning: lazy-accumulator

distinct :: [Int] -> [Int] -> Maybe [Int]
distinct kept [] = Just kept
distinct kept (x : xs) = distinct (nub (x : kept)) xs -- warning: lazy-accumulator

after :: Int -> Int -> Int
after steps seed = iterate (\x -> x * 3 + 1) seed !! steps -- warning: lazy-accumulator

finalBalance :: [Int] -> Int
finalBalance payments = last (scanl (+) 0 payments) -- warning: lazy-accumulator

-- A consumer may well look at each position.
positions :: [a] -> [(Int, a)]
positions items = unfoldr next (0, items)
  where
    next (_, []) = Nothing
    next (n, x : xs) = Just ((n, x), (n + 1, xs)) -- hint: lazy-accumulator

digits :: Int -> Int -> Maybe Int
digits count 0 = Just count
digits count n = digits (count + 1) (n `quot` 10) -- hint: lazy-accumulator

-- Each key has its own chain.
frequencies :: [String] -> Map.Map String Int
frequencies items = Map.fromListWith (+) (zip items (repeat 1)) -- hint: lazy-accumulator

-- The list grows as fast as the chain.
reversed :: Int -> [a] -> [a] -> Maybe (Int, [a])
reversed n seen [] = Just (n, seen)
reversed n seen (x : xs) = reversed (n + 1) (x : seen) xs -- hint: lazy-accumulator

-- Each line starts the count afresh.
column :: Int -> String -> Maybe Int
column n [] = Just n
column _ ('\n' : rest) = column 0 rest
column n (_ : rest) = column (n + 1) rest -- hint: lazy-accumulator

data Term = Variable | Abstraction Term | Application Term [Term]

-- These walk one syntax node.
underBinders :: Int -> Term -> (Int, Term)
underBinders n (Abstraction body) = underBinders (n + 1) body -- hint: lazy-accumulator
underBinders n term = (n, term)

firstVariable :: Int -> [Term] -> Maybe Int
firstVariable _ [] = Nothing
firstVariable n (Variable : _) = Just n
firstVariable n (_ : terms) = firstVariable (n + 1) terms -- hint: lazy-accumulator

-- The author meant this fold to be strict.
census :: [Term] -> (Int, Int)
census = foldl' (\(count, next) _ -> (count + 1, next + 2)) (0, 0) -- warning: lazy-accumulator

data Line = Directive Int | Code | Fault

-- A directive starts the count afresh.
faultAt :: String -> Maybe Int
faultAt text = go 1 (map classify (lines text))
  where
    go _ [] = Nothing
    go n (Fault : _) = Just n
    go _ (Directive n : rest) = go n rest
    go n (Code : rest) = go (n + 1) rest -- hint: lazy-accumulator
    classify line = if null line then Fault else Code

number :: Int -> String -> Maybe Int
number n [] = Just n
number n (c : rest) = number (n * 10 + fromEnum c) rest -- hint: lazy-accumulator

-- None of the rest leaks.

offsets :: [Int] -> ([Int], Int)
offsets sizes = (starts, last starts)
  where
    starts = scanl (+) 0 sizes

powers :: [Int]
powers = take 1000 (iterate (* 2) 1)

third :: Int
third = iterate (* 2) 1 !! 3

labelled :: Int -> [String] -> [String]
labelled _ [] = []
labelled n (x : xs) = (show n ++ x) : labelled (n + 1) xs
