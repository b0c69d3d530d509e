module GHC.Exception.Type where

import GHC.Exception (ErrorCall)
import GHC.IO.Exception (ExitCode, IOException)
import Whnf.Primitives

class Exception e where
  fromException !wrapped = unknown wrapped

-- These keep the default, for which the compiled instances have no signature.

instance Exception ArithException

instance Exception ErrorCall

instance Exception ExitCode

instance Exception IOException
