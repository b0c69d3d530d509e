module Data.Function where

a & f = f a
on combine key = \a b -> combine (key a) (key b)
applyWhen condition f a = if condition then f a else a

fix f = knot
  where
    knot = f knot
