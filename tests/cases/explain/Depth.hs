-- Abstract interpretation over list and function domains.
module Depth where

-- explain count forces: spine
count :: [a] -> Int
count [] = 0
count (_ : xs) = 1 + count xs

-- explain total forces: spine(whnf)
total :: [Int] -> Int
total [] = 0
total (x : xs) = x + total xs

-- explain append forces: whnf none
append :: [a] -> [a] -> [a]
append [] ys = ys
append (x : xs) ys = x : append xs ys

-- explain countBoth forces: spine spine
countBoth :: [a] -> [a] -> Int
countBoth xs ys = count (append xs ys)

each :: (a -> b) -> [a] -> [b]
each _ [] = []
each f (x : xs) = f x : each f xs

-- Needs the six-point domain: `each` is analysed at the instance it is used at.
-- explain cells forces: spine(spine)
cells :: [[a]] -> Int
cells rows = total (each count rows)

fold :: (a -> b -> b) -> b -> [a] -> b
fold _ z [] = z
fold f z (x : xs) = f x (fold f z xs)

-- explain flatten forces: whnf
flatten :: [[a]] -> [a]
flatten = fold append []

-- explain grandTotal forces: spine(spine(whnf))
grandTotal :: [[Int]] -> Int
grandTotal = total . flatten

foldK :: (a -> b -> (b -> r) -> r) -> b -> [a] -> (b -> r) -> r
foldK _ z [] k = k z
foldK f z (x : xs) k = foldK f z xs (\r -> f x r k)

appendK :: [a] -> [a] -> ([a] -> r) -> r
appendK [] ys k = k ys
appendK (x : xs) ys k = appendK xs ys (\r -> k (x : r))

-- explain flattenK forces: spine(spine) whnf
flattenK :: [[a]] -> ([a] -> r) -> r
flattenK = foldK appendK []

-- The search may stop early, so only the first cell is certain.
-- explain hasZero forces: whnf
hasZero :: [Int] -> Bool
hasZero = fold (\x rest -> x == 0 || rest) False

-- explain libraryCells forces: spine(spine)
libraryCells :: [String] -> Int
libraryCells = sum . map length

-- Argument 2 is strict whenever argument 1 is a strict function.
-- explain apply strict_if: - 1
apply :: (a -> b) -> a -> b
apply f x = f x

data Tree a = Leaf | Node (Tree a) a (Tree a)

-- explain size forces: spine
size :: Tree a -> Int
size Leaf = 0
size (Node l _ r) = size l + 1 + size r

-- explain weight forces: spine(whnf)
weight :: Tree Int -> Int
weight Leaf = 0
weight (Node l x r) = weight l + x + weight r
