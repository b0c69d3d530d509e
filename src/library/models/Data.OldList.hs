module Data.OldList where

import qualified GHC.List as List
import Whnf.Primitives

singleton a = [a]

unfoldr step seed = go seed
  where
    go state = case step state of
      Nothing -> []
      Just (a, next) -> a : go next

genericLength list = go list
  where
    go [] = 0
    go (_ : rest) = 1 + go rest

genericTake count list = if count <= 0 then [] else list `seq` unknown count list
genericDrop count list = if count <= 0 then list else list `seq` unknown count list
genericReplicate count a = if count <= 0 then [] else a : unknown count a
genericSplitAt count list = if count <= 0 then ([], list) else list `seq` unknown count list

genericIndex [] index = unknown index `seq` bottom
genericIndex (a : rest) index = if index == 0 then a else unknown index rest

isPrefixOf [] _ = True
isPrefixOf _ [] = False
isPrefixOf (a : as) (b : bs) = a == b && unknown as bs

stripPrefix [] list = Just list
stripPrefix _ [] = Nothing
stripPrefix (a : as) (b : bs) = if a == b then unknown as bs else Nothing

-- A sort reaches the end of its input before it yields anything.
sort list = List.length list `seq` unknown list
sortBy order list = List.length list `seq` unknown order list
sortOn key list = List.length list `seq` unknown key list

unlines list = List.concatMap (++ "\n") list
