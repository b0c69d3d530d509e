module Data.String where

import Whnf.Primitives

instance a ~ Char => IsString [a] where
  fromString text = cast text
