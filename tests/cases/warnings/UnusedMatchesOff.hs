{-# OPTIONS_GHC -Wno-unused-matches #-}

-- | The module does not mind a parameter that is never mentioned. One that is passed round is still news.
module Main (main) where

area :: Int -> Int -> Int -> Int
area width height depth = width * height

countdown :: Int -> String -> [Int]
countdown 0 _ = []
countdown n label = n : countdown (n - 1) label -- warn: absent-argument

main :: IO ()
main = print (area 1 2 3, countdown 3 "launch")
