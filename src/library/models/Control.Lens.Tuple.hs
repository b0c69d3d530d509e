module Control.Lens.Tuple where

instance Field1 (a, b) (a', b) a a' where
  _1 f ~(a, b) = fmap (\new -> (new, b)) (f a)

instance Field2 (a, b) (a, b') b b' where
  _2 f ~(a, b) = fmap (\new -> (a, new)) (f b)
