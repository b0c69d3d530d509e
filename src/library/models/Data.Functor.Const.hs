module Data.Functor.Const where

deriving instance Eq a => Eq (Const a b)
deriving instance Ord a => Ord (Const a b)

instance Semigroup a => Semigroup (Const a b) where
  Const a <> Const b = Const (a <> b)

instance Functor (Const m) where
  fmap _ (Const m) = Const m

instance Monoid m => Applicative (Const m) where
  pure _ = Const mempty
  Const a <*> Const b = Const (mappend a b)
