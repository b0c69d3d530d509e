-- | A handler counts in a TVar. The loop that calls it finds it in a table.
module Main (main) where

import Control.Concurrent.STM
import Control.Monad (forM_)
import qualified Data.Map.Strict as Map
import System.Environment (getArgs)

data Desk = Desk {nextTicket :: TVar Int, isOpen :: TVar Bool}

issue :: Desk -> IO ()
issue desk = atomically $ do
  ticket <- readTVar (nextTicket desk)
  writeTVar (nextTicket desk) (ticket + 1) -- warn: lazy-update

close :: Desk -> IO ()
close desk = atomically (writeTVar (isOpen desk) False)

routes :: Map.Map String (Desk -> IO ())
routes = Map.fromList [("issue", issue), ("close", close)]

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  desk <- Desk <$> newTVarIO 0 <*> newTVarIO True
  forM_ (replicate n "issue") $ \path -> forM_ (Map.lookup path routes) ($ desk)
  readTVarIO (nextTicket desk) >>= print
