module Control.Monad.Extra where

whenJust value f = maybe (pure ()) f value
ifM condition yes no = condition >>= \holds -> if holds then yes else no
whenM condition action = ifM condition action (pure ())
unlessM condition action = ifM condition (pure ()) action

loop step = go
  where
    go state = either go (\result -> result) (step state)

loopM step = go
  where
    go state = step state >>= either go pure
