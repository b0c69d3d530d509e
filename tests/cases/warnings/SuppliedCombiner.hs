-- | atomicModifyIORef' forces the constructor. The field in it is a call of a function from the settings.
module Main (main) where

import Control.Monad (forM_)
import Data.IORef
import System.Environment (getArgs)

data Settings batch item = Settings {start :: batch, include :: item -> batch -> batch}

data Pending batch = Idle | Pending batch

submit :: Settings batch item -> IORef (Pending batch) -> item -> IO ()
submit settings pending item = atomicModifyIORef' pending $ \now -> case now of
  Idle -> (Pending (include settings item (start settings)), ())
  Pending batch -> (Pending (include settings item batch), ()) -- warn: lazy-update

main :: IO ()
main = do
  size : flags <- getArgs
  let settings = [Settings 0 (+), Settings 0 max] !! length flags
  pending <- newIORef Idle
  forM_ [1 .. read size :: Int] (submit settings pending)
  now <- readIORef pending
  case now of
    Idle -> putStrLn "idle"
    Pending batch -> print batch
