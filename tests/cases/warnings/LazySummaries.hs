-- | Small results that hold what they are computed from, and those that do no harm.
module LazySummaries where

import Control.Monad ((<$!>))
import Control.Monad.State.Strict
import qualified Data.ByteString as B
import Data.IORef
import qualified Data.Map.Lazy as Lazy
import qualified Data.Map.Strict as Map
import qualified Data.Text as T
import Text.Parsec (letter, many1)
import Text.Parsec.String (Parser)

data Stats = Stats {name :: FilePath, bytes :: Int}

data StrictStats = StrictStats FilePath !Int

sizeOf :: FilePath -> IO Int
sizeOf path = B.length <$> B.readFile path -- warn: retained-input

sizeNow :: FilePath -> IO Int
sizeNow path = B.length <$!> B.readFile path

usedAtOnce :: FilePath -> IO ()
usedAtOnce path = do
  size <- B.length <$> B.readFile path
  print size

statsOf :: FilePath -> IO Stats
statsOf path = do
  contents <- B.readFile path
  return $! Stats {name = path, bytes = B.length contents} -- warn: retained-input

strictStatsOf :: FilePath -> IO StrictStats
strictStatsOf path = do
  contents <- B.readFile path
  return $! StrictStats path (B.length contents)

named :: FilePath -> IO (FilePath, Maybe Int)
named path = do
  contents <- B.readFile path
  let zeroes = B.count 0 contents -- warn: retained-input
  pure (path, Just zeroes)

banged :: FilePath -> IO (Maybe Int)
banged path = do
  contents <- B.readFile path
  let zeroes = B.count 0 contents
  zeroes `seq` pure (Just zeroes)

remember :: IORef [Int] -> B.ByteString -> IO ()
remember sizes body = modifyIORef' sizes (B.length body :) -- warn: retained-input

returnsTheInputToo :: FilePath -> IO (Int, B.ByteString)
returnsTheInputToo path = do
  contents <- B.readFile path
  return (B.length contents, contents)

entries :: State (Map.Map Int String) Int
entries = do
  table <- get
  return (Map.size table) -- warn: retained-input

inMaybe :: Map.Map Int T.Text -> Maybe Int
inMaybe table = do
  text <- Map.lookup 0 table
  return (T.length text)

word :: Parser T.Text
word = T.pack <$> many1 letter -- warn: retained-input

overElements :: [B.ByteString] -> [Int]
overElements blocks = B.length <$> blocks

describe :: FilePath -> B.ByteString -> Stats
describe path contents = Stats path (B.length contents) -- warn: retained-input

sizes :: [Int] -> [FilePath] -> IO [Int]
sizes known [] = return known
sizes known (path : paths) = do
  contents <- B.readFile path
  sizes (B.length contents : known) paths -- warn: retained-input

index :: Int -> B.ByteString -> Lazy.Map Int Int -> Lazy.Map Int Int
index key payload = Lazy.insert key (B.length payload) -- warn: retained-input
