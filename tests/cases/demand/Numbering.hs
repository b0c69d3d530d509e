module Numbering where

-- expect numbered: S
numbered :: [a] -> [(Int, a)]
numbered xs = zip [0 ..] xs

-- expect firstFew: S L
firstFew :: Int -> [a] -> [(Int, a)]
firstFew n xs = zip [1 .. n] xs
