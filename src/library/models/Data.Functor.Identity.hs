module Data.Functor.Identity where

deriving instance Eq a => Eq (Identity a)
deriving instance Ord a => Ord (Identity a)

instance Semigroup a => Semigroup (Identity a) where
  Identity a <> Identity b = Identity (a <> b)

instance Functor Identity where
  fmap f (Identity a) = Identity (f a)

instance Applicative Identity where
  pure a = Identity a
  Identity f <*> Identity a = Identity (f a)

instance Monad Identity where
  Identity a >>= k = k a

instance Traversable Identity where
  traverse f (Identity a) = fmap Identity (f a)
