-- | Behind the lazy state monad's selector stands the sum.
module Main (main) where

import Control.Monad.State.Lazy
import System.Environment (getArgs)

addAll :: [Int] -> StateT Int IO ()
addAll = mapM_ (\x -> modify (+ x)) -- warn: lazy-accumulator

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  execStateT (addAll [1 .. n]) 0 >>= print
