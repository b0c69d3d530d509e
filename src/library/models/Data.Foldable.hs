module Data.Foldable where

import Data.Monoid (All (..), Any (..), Dual (..), Endo (..), First (..), Product (..), Sum (..))
import GHC.Base (NonEmpty (..), empty, (<|>))
import qualified GHC.Base as Base
import qualified GHC.List as List
import Whnf.Primitives

class Foldable t where
  fold t = foldMap (\a -> a) t
  foldMap f t = foldr (\a rest -> mappend (f a) rest) mempty t
  foldMap' f t = foldl' (\acc a -> acc <> f a) mempty t
  foldr step end t = appEndo (foldMap (\a -> Endo (step a)) t) end
  foldl step start t = appEndo (getDual (foldMap (\a -> Dual (Endo (\acc -> step acc a))) t)) start
  toList t = foldr (:) [] t
  null t = foldr (\_ _ -> False) True t
  length t = foldl' (\count _ -> count + 1) 0 t
  elem wanted t = any (wanted ==) t

  -- Some versions force the accumulator before each step, and the others after it.
  foldl' step start t = foldr visit (\acc -> acc) t start
    where
      visit a next acc = if unknown then acc `seq` next (step acc a) else next $! step acc a

  sum t = getSum (if unknown then foldMap Sum t else foldMap' Sum t)
  product t = getProduct (if unknown then foldMap Product t else foldMap' Product t)

instance Foldable [] where
  foldr step end list = Base.foldr step end list
  foldl step start list = List.foldl step start list
  foldl' step start list = List.foldl' step start list
  foldr1 step list = List.foldr1 step list
  foldl1 step list = List.foldl1 step list
  toList list = list
  null list = List.null list
  length list = List.length list
  elem wanted list = List.elem wanted list
  maximum list = List.maximum list
  minimum list = List.minimum list
  sum list = List.sum list
  product list = List.product list

  -- Later versions leave the work to `mconcat`, which need not look at the list.
  fold list = if unknown then mconcat list else Base.foldr mappend mempty list
  foldMap f list = fold (map f list)

instance Foldable Maybe where
  foldMap f m = maybe mempty f m
  foldr step end m = maybe end (\a -> step a end) m
  foldl step start m = maybe start (step start) m

instance Foldable (Either e) where
  foldMap f e = either (\_ -> mempty) f e
  foldr step end e = either (\_ -> end) (\a -> step a end) e

-- Versions differ in which methods match the constructor.
instance Foldable NonEmpty where
  toList whole@(~(a :| rest)) = unknown whole `seq` a : rest
  foldr step end whole = Base.foldr step end (toList whole)
  foldl step start whole = List.foldl step start (toList whole)
  foldMap f whole@(~(a :| rest)) = unknown whole `seq` mappend (f a) (foldMap f rest)
  fold whole@(~(a :| rest)) = unknown whole `seq` mappend a (fold rest)

and t = all (\a -> a) t
or t = any (\a -> a) t
all test t = getAll (foldMap (\a -> All (test a)) t)
any test t = getAny (foldMap (\a -> Any (test a)) t)
notElem unwanted t = not (elem unwanted t)
find test t = getFirst (foldMap (\a -> First (if test a then Just a else Nothing)) t)
concat t = foldr (++) [] t
concatMap f t = foldr (\a rest -> f a ++ rest) [] t
asum t = foldr (<|>) empty t
msum t = asum t

traverse_ f t = foldr (\a rest -> f a *> rest) (pure ()) t
mapM_ f t = foldr (\a rest -> f a >> rest) (return ()) t
for_ t f = traverse_ f t
forM_ t f = mapM_ f t
sequenceA_ t = traverse_ (\m -> m) t
sequence_ t = mapM_ (\m -> m) t

foldlM step start t = go start (foldr (:) [] t)
  where
    go acc [] = return acc
    go acc (a : rest) = step acc a >>= \next -> go next rest

foldrM step end t = go end (foldl (\later a -> a : later) [] t)
  where
    go acc [] = return acc
    go acc (a : rest) = step a acc >>= \next -> go next rest

-- Earlier versions use `foldl1`, and later ones `foldl'`. Which element wins is left unknown.
maximumBy order t
  | unknown = foldl1 (unknown order) t
  | otherwise = foldl' (unknown order) Nothing t `seq` unknown order t
minimumBy order t = maximumBy order t
