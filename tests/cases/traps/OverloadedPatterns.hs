{-# LANGUAGE OverloadedLists, TypeFamilies #-}
-- | Under `OverloadedLists`, `[]` is a call of `toList` or `fromListN`.
module OverloadedPatterns where

import GHC.Exts

data Bag = Bag

instance IsList Bag where
  type Item Bag = Int
  fromList _ = Bag
  toList _ = []

-- expect ofBag: !S
ofBag :: Bag -> Int
ofBag [] = 0
ofBag _ = 1

-- expect ofList: S
ofList :: [Int] -> Int
ofList [] = 0
ofList [x] = x
ofList _ = 1
