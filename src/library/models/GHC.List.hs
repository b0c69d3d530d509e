module GHC.List where

import qualified GHC.Base as Base
import Whnf.Primitives

-- Ends

null [] = True
null (_ : _) = False

head [] = bottom
head (a : _) = a

tail [] = bottom
tail (_ : rest) = rest

uncons [] = Nothing
uncons (a : rest) = Just (a, rest)

last [] = bottom
last (first : others) = go first others
  where
    go a [] = a
    go _ (a : rest) = go a rest

init [] = bottom
init (first : others) = go first others
  where
    go _ [] = []
    go a (next : rest) = a : go next rest

-- Folds

foldl step start list = go start list
  where
    go acc [] = acc
    go acc (a : rest) = go (step acc a) rest

foldl' step start list = go start list
  where
    go !acc [] = acc
    go !acc (a : rest) = go (step acc a) rest

foldl1 _ [] = bottom
foldl1 step (first : others) = foldl step first others

foldl1' _ [] = bottom
foldl1' step (first : others) = foldl' step first others

foldr1 _ [] = bottom
foldr1 step (first : others) = go first others
  where
    go a [] = a
    go a (next : rest) = step a (go next rest)

length [] = 0
length (_ : rest) = 1 + length rest
reverse list = onto [] list

onto :: [a] -> [a] -> [a]
onto done [] = done
onto done (a : rest) = onto (a : done) rest
concat lists = Base.foldr (++) [] lists
concatMap f list = Base.foldr (\a rest -> f a ++ rest) [] list

-- These four force their accumulator only in later versions.
sum list = foldl (+) 0 list
product list = foldl (*) 1 list
maximum list = foldl1 max list
minimum list = foldl1 min list

-- Searches. Only the first step is certain to happen, so the rest needs no loop.

and list = all (\a -> a) list
or list = any (\a -> a) list

all _ [] = True
all test (a : rest) = test a && unknown test rest

any _ [] = False
any test (a : rest) = test a || unknown test rest

elem _ [] = False
elem wanted (a : rest) = wanted == a || unknown wanted rest

notElem _ [] = True
notElem unwanted (a : rest) = unwanted /= a && unknown unwanted rest

lookup _ [] = Nothing
lookup wanted ((key, a) : rest) = if wanted == key then Just a else unknown wanted rest

-- Sublists

filter _ [] = []
filter keep (a : rest) = if keep a then a : filter keep rest else filter keep rest

takeWhile keep (a : rest) | keep a = a : takeWhile keep rest
takeWhile _ _ = []

dropWhile skip list = go list
  where
    go (a : rest) | skip a = go rest
    go rest = rest

take count _ | count <= 0 = []
take _ [] = []
take count (a : rest) = a : take (count - 1) rest

drop count list | count <= 0 = list
drop _ [] = []
drop count (_ : rest) = drop (count - 1) rest

-- Zips

zip as bs = zipWith (,) as bs
zip3 as bs cs = zipWith3 (,,) as bs cs

-- The first round stands apart, so that a caller sees it.
zipWith f (a : as) (b : bs) = f a b : zipOnward f as bs
zipWith _ _ _ = []

zipOnward :: (a -> b -> c) -> [a] -> [b] -> [c]
zipOnward f (a : as) (b : bs) = f a b : zipOnward f as bs
zipOnward _ _ _ = []

zipWith3 f firsts seconds thirds = go firsts seconds thirds
  where
    go (a : as) (b : bs) (c : cs) = f a b c : go as bs cs
    go _ _ _ = []

-- Producers

iterate step start = go start
  where
    go a = a : go (step a)

iterate' step start = go start
  where
    go a = let !next = step a in a : go next

scanl step start list = go start list
  where
    go acc rest = acc : case rest of
      [] -> []
      a : later -> go (step acc a) later

scanl' step start list = go start list
  where
    go !acc rest = acc : case rest of
      [] -> []
      a : later -> go (step acc a) later
