module GHC.Show where

import Whnf.Primitives

class Show a where
  showsPrec _ a rest = show a ++ rest
  show a = showsPrec 0 a ""
  showList !list rest = unknown list rest

instance Show a => Show [a] where
  showsPrec _ list = showList list

shows a = showsPrec 0 a
showChar c rest = c : rest
showString text rest = text ++ rest
showParen needed inner = if needed then \rest -> '(' : inner (')' : rest) else inner
