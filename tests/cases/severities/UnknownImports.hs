-- | Updates by their usual names, where whnf knows none of the imports.
module UnknownImports where

import qualified Company.Table as Table
import Company.Prelude

forget env key = modifyVar_ (sessions env) $ \known -> return (Table.delete key known) -- warning: lazy-update

bump env = do
  n <- readIORef (counter env)
  writeIORef (counter env) (n + 1) -- warning: lazy-update

-- A callback may run many times.
download url = do
  total <- newIORef 0
  withChunks url $ \chunk -> modifyIORef total (+ size chunk) -- warning: lazy-update
  readIORef total

-- None of the rest need leak.

-- The constructor's field may be strict.
wrapped ref = modifyIORef' ref (\(Count n) -> Count (n + 1))

-- The logger may force the old value.
logged ref = readIORef ref >>= \n -> logValue n >> writeIORef ref (n + 1)

toJSON user = object ["name" .= name user]
