-- | `modify'` evaluates the record, but not its field.
module Main (main) where

import Control.Monad.State.Strict
import System.Environment (getArgs)

data Tally = Tally {hits :: Int, misses :: !Int}

tally :: [Int] -> StateT Tally IO ()
tally = mapM_ $ \x ->
  modify' (\old -> old {hits = hits old + x}) -- warn: lazy-accumulator

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  execStateT (tally [1 .. n]) (Tally 0 0) >>= \done -> print (misses done, hits done)
