module Data.Vector.Primitive where

import qualified Data.Vector.Generic as Generic

foldr step end vector = Generic.foldr step end vector
foldl step start vector = Generic.foldl step start vector
foldl' step start vector = Generic.foldl' step start vector
foldr' step end vector = Generic.foldr' step end vector
ifoldl step start vector = Generic.ifoldl step start vector
ifoldl' step start vector = Generic.ifoldl' step start vector
foldM step start vector = Generic.foldM step start vector
foldM' step start vector = Generic.foldM' step start vector
mapM_ f vector = Generic.mapM_ f vector
forM_ vector f = Generic.mapM_ f vector
sum vector = Generic.sum vector
product vector = Generic.product vector
