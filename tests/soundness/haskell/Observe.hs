{-# LANGUAGE FlexibleInstances, ScopedTypeVariables, UndecidableInstances #-}
-- | Calls functions on random arguments and prints what it sees, knowing nothing of any claim.
--
-- A line holds a function, a sighting and the call that showed it, separated by tabs:
--
-- > arity N                  the number of arguments
-- > returns A B ...          the call returned, having forced these arguments in this order
-- > uses A                   the argument was forced, by the call or by consuming its result
-- > repeats A:PLACE          the function or action at that place in the argument was used twice
-- > survives A:PLACE         the call was not bottom, with a bomb at that place in the argument
-- > survives A: B C ...      the same for a whole argument, while these were strict functions
module Observe (observe, subject) where

import Control.Exception
import Control.Monad
import Data.IORef
import Data.Maybe (isJust)
import qualified Data.Set as Set
import Fixtures (cell)
import GHC.IO.Handle (hDuplicate, hDuplicateTo)
import Sample
import System.Exit (ExitCode)
import System.IO
import System.IO.Unsafe (unsafePerformIO)
import System.Mem
import System.Timeout (timeout)

data Call = Call
  { arity :: Int
  , strictFunctions :: [Int]
  , bombed :: Value (IO Part)
  , -- | The same call, with arguments that add themselves to 'forced' and 'repeated'.
    traced :: IO Part
  }

class Callable f where
  saturate :: Int -> [Int] -> Value f -> f -> Gen Call

instance (Sample a, Callable r) => Callable (a -> r) where
  saturate given strict f tracing = do
    x <- sample
    let n = given + 1
        at = show n ++ ":"
        watched = tracer n (metered (\place -> modifyIORef repeated (place :)) at (whole x))
    saturate n (strict ++ [n | isStrictFunction x]) (f <*> field at x) (tracing watched)

instance Sample a => Callable (IO a) where
  saturate = finish (fmap Part)

instance {-# OVERLAPPABLE #-} Sample a => Callable a where
  saturate = finish (fmap Part . evaluate)

finish :: (a -> IO Part) -> Int -> [Int] -> Value a -> a -> Gen Call
finish run given strict result tracing = pure (Call given strict (run <$> result) (run tracing))

forced :: IORef [Int]
forced = unsafePerformIO (newIORef [])
{-# NOINLINE forced #-}

repeated :: IORef [String]
repeated = unsafePerformIO (newIORef [])
{-# NOINLINE repeated #-}

tracer :: Int -> a -> a
tracer n x = unsafePerformIO (x <$ modifyIORef forced (n :))
{-# NOINLINE tracer #-}

-- | How many calls of the present function have run out of time or allocation.
exhausted :: IORef Int
exhausted = unsafePerformIO (newIORef 0)
{-# NOINLINE exhausted #-}

-- | Runs an action within limits. The clock is for black holes, which allocate nothing.
limited :: IO a -> IO (Either SomeException a)
limited action = do
  outcome <- try (timeout 200000 (bracket_ limit disableAllocationLimit action) >>= maybe stuck pure)
  case outcome of
    Left e | Just AllocationLimitExceeded <- fromException e -> modifyIORef exhausted (+ 1)
    _ -> pure ()
  pure outcome
  where
    limit = setAllocationCounter 1000000 >> enableAllocationLimit
    stuck = modifyIORef exhausted (+ 20) >> throwIO NonTermination

-- | Programs under test throw these with 'throwIO' alone, and no others that way.
isPrecise :: SomeException -> Bool
isPrecise e =
  fromException e == Just Denormal
    || isJust (fromException e :: Maybe IOException)
    || isJust (fromException e :: Maybe ExitCode)

-- | Whether the action returns, throws precisely or has a visible effect.
survives :: IO a -> IO Bool
survives action = do
  writeIORef cell 1
  before <- hTell stdout
  outcome <- limited action
  after <- hTell stdout
  stored <- limited (readIORef cell >>= evaluate)
  pure (either isPrecise (const True) outcome || before /= after || either (const True) (/= 1) stored)

-- | Forces all that can be reached, going on past the parts that fail.
consume :: Part -> IO ()
consume root = go (200 :: Int) [root]
  where
    go budget (part : rest) | budget > 0 = attempt (open part) >>= go (budget - 1) . (rest ++)
    go _ _ = pure ()
    open (Part x) = evaluate x >> evaluate (let found = parts x in length found `seq` found)
    open (Action action) = pure <$> action
    open (Tag n) = [] <$ evaluate n
    attempt action = action `catch` \e -> case fromException e of
      Just (_ :: SomeAsyncException) -> throwIO e
      Nothing -> pure (message e)

message :: SomeException -> [Part]
message e = [Part (show e)]

-- | Gives each sighting to @report@, with a test of whether it really occurs.
examine :: (String -> String -> IO Bool -> IO ()) -> Call -> IO ()
examine report call = do
  let seen sighting = report sighting (source (bombed call)) (pure True)
  seen ("arity " ++ show (arity call))
  writeIORef cell 1
  writeIORef forced []
  writeIORef repeated []
  outcome <- limited (traced call)
  order <- reverse <$> readIORef forced
  forM_ outcome $ \_ -> seen (unwords ("returns" : map show order))
  _ <- limited (mapM_ consume (either message pure outcome ++ [Part cell]))
  readIORef forced >>= mapM_ (\n -> seen ("uses " ++ show n))
  readIORef repeated >>= mapM_ (seen . ("repeats " ++))
  forM_ (holes (bombed call)) $ \(Hole at text action) -> do
    report ("survives " ++ at) text (survives action)
    when (last at == ':' && not (null (strictFunctions call))) $
      report (unwords ("survives" : at : map show (strictFunctions call))) text (survives action)

newtype Subject = Subject (Handle -> IO ())

subject :: Callable f => String -> f -> Subject
subject name f = Subject $ \output -> do
  known <- newIORef Set.empty
  writeIORef exhausted 0
  let report sighting call occurs = do
        isNew <- Set.notMember sighting <$> readIORef known
        found <- if isNew then occurs else pure False
        when found $ do
          modifyIORef known (Set.insert sighting)
          hPutStrLn output (name ++ "\t" ++ sighting ++ "\t" ++ call)
  forM_ (generate 1 (replicateM 32 (saturate 0 [] (Value name f [] False) f))) $ \call -> do
    spent <- readIORef exhausted
    when (spent < 40) (examine report call)

-- | What the subjects print goes to a file, whose length shows that an effect took place.
observe :: [Subject] -> IO ()
observe subjects = withFile "effects" WriteMode $ \effects -> do
  output <- hDuplicate stdout
  hDuplicateTo effects stdout
  hSetEncoding stdout utf8
  hSetBuffering stdout NoBuffering
  hSetBuffering output LineBuffering
  forM_ subjects $ \(Subject run) -> run output
  hFlush output
