module GHC.Exception.Type where

import Whnf.Primitives

class Exception e where
  fromException !wrapped = unknown wrapped
