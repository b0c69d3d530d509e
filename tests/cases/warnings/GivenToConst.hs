-- | The arguments of const are the wrong way round.
module Main (main) where

overriding :: Int -> Int -> Int
overriding old new = const old new -- warn: absent-argument

main :: IO ()
main = print (overriding 1 2)
