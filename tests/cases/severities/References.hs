{-# LANGUAGE BangPatterns #-}

-- | Updates of references that outlive the function, with no loop in sight.
module References where

import Control.Concurrent.MVar
import Control.Concurrent.STM
import Control.Exception (evaluate)
import Control.Monad (when)
import Data.IORef
import qualified Data.Map as Lazy
import qualified Data.Map.Strict as Map
import System.IO.Unsafe (unsafePerformIO)

data Server = Server {hits :: IORef Int, queue :: TVar Int, sessions :: MVar (Map.Map Int String)}

count :: Server -> IO ()
count server = modifyIORef (hits server) (+ 1) -- warning: lazy-update

enqueue :: Server -> IO ()
enqueue server = atomically $ do
  size <- readTVar (queue server)
  writeTVar (queue server) (size + 1) -- warning: lazy-update

logout :: Server -> Int -> IO ()
logout server key = modifyMVar_ (sessions server) (return . Map.delete key) -- warning: lazy-update

-- A caller that looks at the number cuts the chain.
ticket :: IORef Int -> IO Int
ticket next = atomicModifyIORef next (\n -> let m = n + 1 in (m, m)) -- hint: lazy-update

-- Only one branch forces the old value.
audit :: Bool -> IORef Int -> IO ()
audit verbose total = do
  old <- readIORef total
  when verbose (print old)
  writeIORef total (old + 1) -- warning: lazy-update

adjust :: IORef a -> (a -> a) -> IO ()
adjust ref change = modifyIORef ref change -- warning: lazy-update

-- The helper is at fault, and not its caller.
double :: IORef Int -> IO ()
double ref = adjust ref (* 2)

visits :: IORef Int
visits = unsafePerformIO (newIORef 0)

visit :: IO ()
visit = readIORef visits >>= writeIORef visits . succ -- warning: lazy-update

newCounter :: IO (IO ())
newCounter = do
  ref <- newIORef (0 :: Int)
  return (modifyIORef ref (+ 1)) -- warning: lazy-update

-- The map is forced, and its values are not.
tally :: IORef (Lazy.Map String Int) -> String -> IO ()
tally counts word = modifyIORef' counts (Lazy.insertWith (+) word 1) -- warning: lazy-update

data Peak = Peak {highest :: !(Maybe Int)}

-- The strict field forces only the `Just`.
observe :: IORef Peak -> Int -> IO ()
observe ref n = modifyIORef' ref (\peak -> Peak (fmap (max n) (highest peak))) -- warning: lazy-update

-- The text grows as fast as the chain.
append :: IORef String -> String -> IO ()
append buffer line = modifyIORef buffer (++ line) -- hint: lazy-update

data Batch a = Idle | Busy a

-- The first clause hands the reference on, and the second leaks all the same.
submit :: (a -> a) -> a -> (IORef (Batch a) -> IO ()) -> IORef (Batch a) -> IO ()
submit include start spawn batch = atomicModifyIORef' batch next >>= id
  where
    next Idle = (Busy start, spawn batch)
    next (Busy work) = (Busy (include work), return ()) -- warning: lazy-update

-- None of the rest leaks.

strictly :: Server -> Int -> IO ()
strictly server key = do
  modifyIORef' (hits server) (+ 1)
  atomically (readTVar (queue server) >>= \size -> writeTVar (queue server) $! size + 1)
  modifyMVar_ (sessions server) (evaluate . Map.delete key)

banged :: IORef Int -> IO Int
banged next = atomicModifyIORef next (\n -> let !m = n + 1 in (m, m))

tested :: IORef Int -> IO ()
tested total = do
  old <- readIORef total
  when (old < 100) (writeIORef total (old + 1))

forcedEitherWay :: Bool -> IORef Int -> IO ()
forcedEitherWay verbose total = do
  old <- readIORef total
  writeIORef total (old + 1)
  if verbose then print old else old `seq` return ()

readBack :: IORef Int -> IO ()
readBack total = modifyIORef total (+ 1) >> readIORef total >>= print

push :: IORef [a] -> a -> [a] -> IO ()
push stack top more = modifyIORef stack (top :) >> modifyIORef stack (more ++)

overwrite :: IORef Int -> IORef Int -> IO ()
overwrite from to = readIORef from >>= \n -> writeIORef to (n + 1)

once :: IO (IORef Int)
once = do
  ref <- newIORef 0
  modifyIORef ref (+ 1)
  return ref

strictValues :: IORef (Map.Map String Int) -> String -> IO ()
strictValues counts word = modifyIORef' counts (Map.insertWith (+) word 1)
