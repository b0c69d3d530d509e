{-# LANGUAGE CPP #-}

-- | These arguments are absent, but only for their types or under some flags.
module Main (main) where

import Control.Monad (when)
import Data.Typeable
import Foreign.Storable (Storable, sizeOf)

width :: Storable a => a -> Int
width x = sizeOf x

bytes :: Int -> Int
bytes n = sizeOf n

nameOf :: Typeable a => a -> [a] -> String
nameOf _ xs = show (typeOf xs)

label :: Int -> String
label n = nameOf n []

data Tag a = Tag

tagOf :: [a] -> Tag a
tagOf _ = Tag

tagged :: [a] -> (Int, Tag a)
tagged sample = (0, tagOf sample)

largest :: Int -> String
largest sample = show (maxBound `asTypeOf` sample)

parsed :: String -> Int -> String
parsed text sample = let value = read text in const (show value) [value, sample]

tracing :: Bool
tracing = False

step :: String -> IO ()
step note = when tracing (putStrLn note)

logged :: String -> IO ()
#ifdef DEBUG
logged note = putStrLn note
#else
logged _ = pure ()
#endif

run :: String -> IO ()
run note = logged note

main :: IO ()
main = run "start"
