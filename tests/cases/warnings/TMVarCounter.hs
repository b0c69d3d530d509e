-- | What is put back is not evaluated.
module Main (main) where

import Control.Concurrent.STM
import Control.Monad (zipWithM_)
import System.Environment (getArgs)

addProducts :: TMVar Int -> [Int] -> [Int] -> IO ()
addProducts box = zipWithM_ $ \x y -> atomically $ do
  total <- takeTMVar box
  putTMVar box (total + x * y) -- warn: lazy-update

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  box <- newTMVarIO 0
  addProducts box [1 .. n] (repeat 2)
  atomically (readTMVar box) >>= print
