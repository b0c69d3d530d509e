-- | A function that lends a pointer runs its action before anything can be seen.
module Pointers where

import Data.ByteString (ByteString, useAsCString)
import Data.ByteString.Internal (ByteString (PS))
import Foreign.C
import Foreign.ForeignPtr
import Foreign.Ptr

foreign import ccall "send" send :: Ptr () -> CString -> CInt -> IO CInt

-- expect sent: S S S
sent :: ForeignPtr () -> ByteString -> CInt -> IO CInt
sent handle bytes flags =
  withForeignPtr handle $ \pointer -> useAsCString bytes $ \text -> send pointer text flags

-- expect afterCall: S L
afterCall :: ForeignPtr () -> CInt -> IO CInt
afterCall handle flags = withForeignPtr handle $ \pointer ->
  send pointer nullPtr 0 >> send pointer nullPtr flags

-- expect size: S
size :: ByteString -> Int
size (PS _ _ n) = n
