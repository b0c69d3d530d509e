-- | The reference comes from the environment.
module Main (main) where

import Control.Monad.Reader
import Data.IORef
import System.Environment (getArgs)

count :: [Int] -> ReaderT (IORef Int) IO ()
count = mapM_ $ \x -> do
  counter <- ask
  liftIO (modifyIORef counter (+ x)) -- warn: lazy-accumulator

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  counter <- newIORef 0
  runReaderT (count [1 .. n]) counter
  readIORef counter >>= print
