module Control.Monad where

import Control.Applicative (empty, liftA2)
import Data.Foldable (foldlM)
import GHC.Base (mzero)
import qualified GHC.List as List

guard condition = if condition then pure () else empty
unless condition m = if condition then pure () else m
f >=> g = \a -> f a >>= g
g <=< f = \a -> f a >>= g
f <$!> m = m >>= \a -> let !b = f a in return b
mfilter keep m = m >>= \a -> if keep a then return a else mzero

forever m = loop
  where
    loop = m *> loop

foldM step start container = foldlM step start container
foldM_ step start container = foldlM step start container >> return ()
zipWithM f as bs = sequenceA (List.zipWith f as bs)
mapAndUnzipM f list = fmap List.unzip (traverse f list)

zipWithM_ f firsts seconds = go firsts seconds
  where
    go (a : as) (b : bs) = f a b *> go as bs
    go _ _ = pure ()

filterM keep list = go list
  where
    go [] = pure []
    go (a : rest) = liftA2 (\kept -> if kept then (a :) else id) (keep a) (go rest)

replicateM count m = go count
  where
    go left = if left <= 0 then pure [] else liftA2 (:) m (go (left - 1))

replicateM_ count m = go count
  where
    go left = if left <= 0 then pure () else m *> go (left - 1)
