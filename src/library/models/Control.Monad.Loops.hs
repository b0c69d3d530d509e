module Control.Monad.Loops where

iterateM_ step = go
  where
    go state = step state >>= go

iterateUntilM isDone step = go
  where
    go state = if isDone state then return state else step state >>= go

whileM_ condition action = go
  where
    go = condition >>= \holds -> if holds then action >> go else return ()
