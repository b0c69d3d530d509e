{-# LANGUAGE FlexibleContexts, GeneralizedNewtypeDeriving #-}

-- | Updates of the state of a monad, in any stack.
module States where

import Control.Monad.Reader
import Control.Monad.State.Strict
import Data.List (mapAccumL)
import qualified Data.Map.Strict as Map
import Text.Parsec (Parsec, updateState)

data Session = Session
  { sent :: Int,
    lost :: Int,
    depth :: Int,
    fresh :: Int,
    open :: Map.Map Int String,
    known :: Map.Map Int String,
    tokens :: Map.Map Int [Char],
    history :: [String],
    clock :: !Int
  }

newtype App a = App (ReaderT Bool (StateT Session IO) a) deriving (Functor, Applicative, Monad)

send :: App ()
send = App (lift (modify' (\s -> s {sent = sent s + 1}))) -- warning: lazy-update

lose :: MonadState Session m => m ()
lose = do
  s <- get
  put s {lost = lost s + 1} -- warning: lazy-update

class Monad m => MonadSession m where
  modifySession :: (Session -> Session) -> m ()

descend :: MonadSession m => m ()
descend = modifySession (\s -> s {depth = depth s + 1}) -- warning: lazy-update

-- Whoever uses the name cuts the chain.
newName :: State Session Int
newName = do
  name <- gets fresh
  modify' (\s -> s {fresh = name + 1}) -- hint: lazy-update
  return name

-- The helper is at fault, and its caller shows that entries are dropped.
onOpen :: (Map.Map Int String -> Map.Map Int String) -> StateT Session IO ()
onOpen change = modify' (\s -> s {open = change (open s)}) -- warning: lazy-update

close :: Int -> StateT Session IO ()
close key = onOpen (Map.delete key)

-- The map grows anyway.
learn :: Int -> String -> State Session ()
learn key name = modify' (\s -> s {known = Map.insert key name (known s)}) -- hint: lazy-update

record :: Char -> Parsec String Session ()
record c = updateState (\s -> s {tokens = Map.map (c :) (tokens s)}) -- warning: lazy-update

-- Any read of the state cuts a chain of whole states.
advance :: State Session ()
advance = modify (\s -> s {clock = clock s + 1}) -- hint: lazy-update

data Pass = Pass {rewrites :: Int, level :: !Int}

-- The state of a pure monad lasts for one pass.
rewritten :: State Pass ()
rewritten = modify' (\s -> s {rewrites = rewrites s + 1}) -- hint: lazy-update

doubledAndCounted :: [Int] -> (Int, [Int])
doubledAndCounted = mapAccumL (\count x -> (count + 1, 2 * x)) 0 -- hint: lazy-update

-- None of the rest leaks.

remember :: String -> State Session ()
remember line = modify' (\s -> s {history = line : history s})

advanceStrictly :: State Session ()
advanceStrictly = modify' (\s -> s {clock = clock s + 1})

limited :: State Session ()
limited = do
  count <- gets sent
  when (count < 10) (modify' (\s -> s {sent = count + 1}))

twice :: Int
twice = execState (modify (+ 1) >> modify (* 2)) 0

numbered :: [a] -> (Int, [(Int, a)])
numbered = mapAccumL (\n x -> (n + 1, (n, x))) 0
