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
