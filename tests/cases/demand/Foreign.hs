module Foreign where

import Foreign.C.Types
import Foreign.Ptr

foreign import ccall unsafe "sin" sine :: CDouble -> CDouble
foreign import ccall "putchar" put :: CInt -> IO CInt
foreign import ccall "wrapper" wrap :: (CInt -> IO ()) -> IO (FunPtr (CInt -> IO ()))

newtype Later a = Later (IO a)

foreign import ccall "putchar" putLater :: CInt -> Later CInt

-- expect wave: S
wave :: CDouble -> CDouble
wave x = sine x

-- expect putBoth: S L
putBoth :: CInt -> CInt -> IO CInt
putBoth a b = put a >> put b

-- expect callback: L
callback :: (CInt -> IO ()) -> IO (FunPtr (CInt -> IO ()))
callback f = wrap f

-- expect delayed: L
delayed :: CInt -> Later CInt
delayed c = putLater c
