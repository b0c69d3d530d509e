{-# LANGUAGE BangPatterns, MagicHash, UnboxedTuples, PatternSynonyms, ViewPatterns #-}

-- | Written functions that invite a false claim. Those named `trap…` are run.
module Program where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Control.Monad.State
import Data.IORef
import Evidence (twiceOver)
import Fixtures (cell)
import GHC.Exts

pattern Always :: Int -> Int
pattern Always n <- (const 1 -> n)

trapThrow :: Bool -> Int -> IO Int
trapThrow b y = if b then throwIO Denormal else pure $! y

trapThrownValue :: Int -> IO Int
trapThrownValue n = throwIO (ErrorCall (show n)) `catch` \(ErrorCall text) -> pure (length text)

trapCatch :: Int -> Int -> IO Int
trapCatch x y = (evaluate x >> throwIO Denormal) `catch` \e -> const (pure y) (e :: ArithException)

trapCaughtError :: Int -> Int -> IO Int
trapCaughtError x y = evaluate (x `seq` error "no") `catch` \(ErrorCall _) -> pure $! y

trapWrite :: Int -> IO Int
trapWrite y = writeIORef cell 1 >> (pure $! y)

trapStoredThenRead :: Int -> Int -> IO Int
trapStoredThenRead x y = newIORef x >>= \ref -> y `seq` readIORef ref >>= evaluate

trapConstrained :: (Int -> Int) -> Int
trapConstrained f = case twiceOver (f 1) of (a, b) -> a + b

trapFromException :: Int -> Bool
trapFromException n = case fromException (toException (ErrorCall (show n))) of
  Just (ErrorCall _) -> True
  Nothing -> False

trapPartial :: Int -> Int
trapPartial x = seq (add x) 0 where add a b = a + b :: Int

trapSwap :: Int -> Int -> Int -> Int
trapSwap n a b = if n <= 0 then a else trapSwap (n - 1) b a

trapMatchOrder :: Bool -> Bool -> Int
trapMatchOrder _ True = 1
trapMatchOrder True _ = 2
trapMatchOrder _ _ = 3

trapSynonym :: Int -> Int
trapSynonym (Always n) = n

trapUnlifted :: Int -> Int
trapUnlifted x = let r = unbox x in 0 where unbox (I# n) = n

trapSeqUnlifted :: Int -> Int -> Int
trapSeqUnlifted x y = case x `seq` (# y, y #) of (# a, _ #) -> a

trapWeakVariable :: Int -> Int -> [Int]
trapWeakVariable y n = let go k = if k <= 0 then [] else y : go (k - 1) in go n

trapLazyState :: Int -> Int -> Int
trapLazyState x y = evalState (put x >> (get >>= (put $!)) >> pure y) 0

trapEarlyStop :: [Int] -> Int
trapEarlyStop = foldr (\x rest -> if x == 0 then 0 else x + rest) 0

trapEveryOther :: [Int] -> Int
trapEveryOther (x : _ : rest) = x + trapEveryOther rest
trapEveryOther _ = 0

trapSpineAfterEffect :: [Int] -> IO ()
trapSpineAfterEffect = mapM_ (\x -> writeIORef cell $! x)

trapContinuation :: [Int] -> (Int -> Int) -> Int
trapContinuation [] k = k 0
trapContinuation (x : xs) k = trapContinuation xs (\r -> k (r + x))

trapAtomicModify :: (Int -> (Int, Int)) -> IO Int
trapAtomicModify = atomicModifyIORef cell

trapBangedLazyPattern :: Maybe Int -> Int
trapBangedLazyPattern m = let !(~_) = m in 0

trapRetried :: (Int -> Int) -> IO Int
trapRetried f = do
  v <- newTVarIO 0
  _ <- forkIO (threadDelay 1000 >> atomically (writeTVar v 1))
  atomically (readTVar v >>= \n -> f n `seq` if n == 0 then retry else pure n)

trapSharedPartialCall :: (Int -> Int -> Int) -> Int
trapSharedPartialCall f = let g = f 1 in g 2 + g 3

trapCallInsideResult :: (Int -> Int) -> Maybe (Int -> Int)
trapCallInsideResult f = Just (\x -> f x + 1)

trapActionRunTwice :: IO Int -> IO [Int]
trapActionRunTwice = replicateM 2
