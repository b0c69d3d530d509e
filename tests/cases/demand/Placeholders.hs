{-# LANGUAGE MagicHash #-}
-- | The interfaces of these functions say that they never return.
module Placeholders where

import qualified Data.Map as Map
import GHC.Exts (unsafeCoerce#)

-- expect reinterpreted: !A !S
reinterpreted :: Int -> Word -> Word
reinterpreted n fallback = if unsafeCoerce# n then 0 else fallback

-- expect counted: !A !A
counted :: Int -> Map.Map Int Int -> Map.Map Int Int
counted key = Map.insertWith' (+) key 1
