-- | modify' and a strict field force the map, but the lazy insertWith leaves its values alone.
module Main (main) where

import Control.Monad.State.Strict
import qualified Data.Map as Map
import System.Environment (getArgs)

data Machine = Machine {position :: !Int, usage :: !(Map.Map String Int)}

tally :: String -> State Machine ()
tally name = modify' $ \m -> m {usage = Map.insertWith (+) name 1 (usage m)} -- warn: lazy-update

move :: String -> Int -> State Machine ()
move name by = tally name >> modify' (\m -> m {position = position m + by})

commands :: [State Machine ()]
commands = [move "forward" 2, move "back" (-1)]

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let end = execState (sequence_ (take n (cycle commands))) (Machine 0 Map.empty)
  print (position end, usage end)
