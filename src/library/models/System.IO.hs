module System.IO where

import GHC.IO.Handle.Text (hPutStr)
import Whnf.Primitives

putStr text = hPutStr unknown text
putStrLn text = putStr text
print a = putStr (unknown a)
hPrint handle a = hPutStr handle (unknown a)
