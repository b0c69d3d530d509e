module Data.Maybe where

import Whnf.Primitives

maybe nothing _ Nothing = nothing
maybe _ just (Just a) = just a

fromMaybe fallback Nothing = fallback
fromMaybe _ (Just a) = a

fromJust Nothing = bottom
fromJust (Just a) = a

isJust m = maybe False (\_ -> True) m
isNothing m = maybe True (\_ -> False) m
maybeToList m = maybe [] (\a -> [a]) m

listToMaybe [] = Nothing
listToMaybe (a : _) = Just a

catMaybes list = mapMaybe (\m -> m) list

mapMaybe f list = go list
  where
    go [] = []
    go (a : rest) = case f a of
      Nothing -> go rest
      Just b -> b : go rest
