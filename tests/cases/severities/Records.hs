{-# LANGUAGE TemplateHaskell #-}

-- | Step functions and lenses that rebuild a lazy field.
module Records where

import Control.Lens
import Control.Monad.State.Strict

data Pool = Pool {limit :: !Int, working :: Int}

start :: Pool -> Pool
start pool = pool {working = working pool + 1} -- warning: lazy-update

data Cursor = Cursor {row :: Int, column :: Int}

down :: Cursor -> Cursor
down cursor = cursor {row = row cursor + 1} -- hint: lazy-update

data Cache = Cache {_found :: Int, _missed :: Int, _size :: !Int}

makeLenses ''Cache

hit :: StateT Cache IO ()
hit = found += 1 -- warning: lazy-update

misses :: Lens' Cache Int
misses = lens _missed (\cache n -> cache {_missed = n})

miss :: StateT Cache IO ()
miss = modify' (misses +~ 1) -- warning: lazy-update

-- None of the rest leaks.

grow :: State Cache ()
grow = modify' (size +~ 1)

right :: Cursor -> Cursor
right cursor = let next = column cursor + 1 in next `seq` cursor {column = next}

transpose :: Cursor -> Cursor
transpose cursor = Cursor (column cursor) (row cursor)

add :: Cursor -> Cursor -> Cursor
add (Cursor a b) (Cursor c d) = Cursor (a + c) (b + d)
