-- | Monads and traversals that pile up results or frames, and their harmless relatives.
module LeakyMonads where

import Control.Monad
import qualified Control.Monad.State.Lazy as Lazy
import qualified Control.Monad.Trans.Writer.Lazy as Lazy
import Control.Monad.Trans.Writer.Strict
import Control.Monad.IO.Class (liftIO)
import Data.Monoid (Sum (..))

newtype Build a = Build (Lazy.WriterT [String] IO a) -- warn: leaky-monad

-- A lazy log that is pure can be read while it is written.
streamed :: [Int]
streamed = Lazy.execWriter (forM_ [1 .. 1000000] (\n -> Lazy.tell [n]))

total :: [Int] -> Int
total xs = getSum (execWriter (mapM_ (tell . Sum) xs)) -- warn: leaky-monad

-- The list of results is no longer than a list that is there anyway.
lengths :: [FilePath] -> IO Int
lengths paths = sum <$> mapM (\path -> readFile path >>= readIO) paths

server :: WriterT [String] IO ()
server = forever (liftIO getLine >>= liftIO . putStrLn) -- warn: leaky-monad

needsTheList :: Int -> IO [String]
needsTheList n = do
  replies <- replicateM n getLine
  return (reverse replies)

longest :: Int -> IO Int
longest n = maximum . map length <$> replicateM n getLine -- warn: leaky-monad

fewRounds :: IO Int
fewRounds = do
  replies <- replicateM 3 readLn
  return $! sum replies

discarded :: IO ()
discarded = do
  _ <- mapM print [1 .. 1000000 :: Int] -- warn: leaky-monad
  putStrLn "done"

notCollected :: IO ()
notCollected = mapM_ print [1 .. 1000000 :: Int]

-- This runs in constant space under -O.
lazyCount :: Int
lazyCount = Lazy.execState (forM_ [1 .. 1000000] (\n -> Lazy.modify' (+ n))) 0
