module Control.Foldl where

fold (Fold step start finish) items = foldr (\a next acc -> next $! step acc a) finish items start
