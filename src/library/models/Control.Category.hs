module Control.Category where

instance Category (->) where
  id = \a -> a
  f . g = \a -> f (g a)

f <<< g = f . g
f >>> g = g . f
