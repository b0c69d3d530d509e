{-# LANGUAGE PatternSynonyms, ViewPatterns #-}
module Data.ByteString.Internal.Type where

import GHC.IsList (IsList (..))
import Whnf.Primitives

instance Semigroup ByteString where
  (<>) !front !back = unknown front back

instance Monoid ByteString where
  mconcat !pieces = unknown pieces

-- bytestring 0.11 ignores the length, and later versions do not.
instance IsList ByteString where
  fromListN count !list = unknown count list

-- A constructor before bytestring 0.11, and as strict as one since.
pattern PS pointer offset size <- BS pointer ((\n -> (unknown, n)) -> (offset, size))
