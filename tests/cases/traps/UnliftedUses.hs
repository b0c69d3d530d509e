{-# LANGUAGE ViewPatterns #-}
module UnliftedUses where

import UnliftedTypes

-- expect ofNewtype: S
ofNewtype :: Int -> Int
ofNewtype n = skipRaw (raw n)

-- expect viewed: !A
viewed :: Int -> Int
viewed (cell -> _) = 0

-- expect wildcard: !A
wildcard :: Int -> Int
wildcard n = let _ = cell n in 0

-- expect scrutinised: S
scrutinised :: Int -> Int
scrutinised n = case cell n of _ -> 0
