module Data.Functor.Utils where

instance Functor (StateL s) where
  fmap f (StateL run) = StateL (\s -> let (s', a) = run s in (s', f a))

instance Applicative (StateL s) where
  pure a = StateL (\s -> (s, a))
  StateL first <*> StateL second = StateL $ \s ->
    let (s', f) = first s
        (s'', a) = second s'
     in (s'', f a)

instance Functor (StateR s) where
  fmap f (StateR run) = StateR (\s -> let (s', a) = run s in (s', f a))

instance Applicative (StateR s) where
  pure a = StateR (\s -> (s, a))
  StateR first <*> StateR second = StateR $ \s ->
    let (s', a) = second s
        (s'', f) = first s'
     in (s'', f a)
