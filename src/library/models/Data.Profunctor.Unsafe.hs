module Data.Profunctor.Unsafe where

import Whnf.Primitives

instance Profunctor (->) where
  dimap before after f = \a -> after (f (before a))
  lmap before f = \a -> f (before a)
  rmap after f = \a -> after (f a)
  (#.) _ = cast
  (.#) f _ = cast f
