{-# LANGUAGE FlexibleContexts #-}
-- | The monad is unknown, and `modify` is lazy in the usual ones.
module Main (main) where

import Control.Monad.State.Strict
import System.Environment (getArgs)

addAll :: MonadState Int m => [Int] -> m ()
addAll = mapM_ (\x -> modify (+ x)) -- warn: lazy-accumulator

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  execStateT (addAll [1 .. n]) 0 >>= print
