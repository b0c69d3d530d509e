-- | The state is an argument that the type hides.
module Main (main) where

import Control.Monad.State.Strict
import System.Environment (getArgs)

addUp :: Int -> State Int ()
addUp 0 = return ()
addUp n = do
  total <- get
  put (total + n) -- warn: lazy-accumulator
  addUp (n - 1)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (execState (addUp n) 0)
