{-# LANGUAGE MagicHash #-}
module RawNumbers (raw) where

import GHC.Exts

raw :: Int -> Int#
raw (I# n) = n
