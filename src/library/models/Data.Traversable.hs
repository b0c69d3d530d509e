module Data.Traversable where

import Control.Applicative (liftA2)
import Data.Functor.Utils (StateL (..), StateR (..))

class (Functor t, Foldable t) => Traversable t where
  traverse f t = sequenceA (fmap f t)
  sequenceA t = traverse (\m -> m) t
  mapM f t = traverse f t
  sequence t = sequenceA t

instance Traversable [] where
  traverse f list = go list
    where
      go [] = pure []
      go (a : rest) = liftA2 (:) (f a) (go rest)

instance Traversable Maybe where
  traverse _ Nothing = pure Nothing
  traverse f (Just a) = fmap Just (f a)

instance Traversable (Either e) where
  traverse _ (Left e) = pure (Left e)
  traverse f (Right a) = fmap Right (f a)

instance Traversable ((,) w) where
  traverse f (w, a) = fmap (\b -> (w, b)) (f a)

for t f = traverse f t
forM t f = mapM f t
mapAccumL step start t = runStateL (traverse (\a -> StateL (\acc -> step acc a)) t) start
mapAccumR step start t = runStateR (traverse (\a -> StateR (\acc -> step acc a)) t) start
