module Data.Functor.Compose where

import Control.Applicative (liftA2)
import Whnf.Primitives

instance (Functor f, Functor g) => Functor (Compose f g) where
  fmap f (Compose m) = Compose (fmap (fmap f) m)
  a <$ Compose m = Compose (fmap (\inner -> if unknown then a <$ inner else fmap (const a) inner) m)

instance (Applicative f, Applicative g) => Applicative (Compose f g) where
  pure a = Compose (pure (pure a))
  Compose m <*> Compose n = Compose (liftA2 (<*>) m n)
  liftA2 f (Compose m) (Compose n) = Compose (liftA2 (liftA2 f) m n)
