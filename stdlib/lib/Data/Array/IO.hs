-- | Mutable arrays in the IO monad.
module Data.Array.IO (module Data.Array.MArray, IOArray, IOUArray, hGetArray, hPutArray) where

import Control.Monad (when)
import Data.Array.MArray
import Data.Word (Word8)
import Lazyvm.Array.Boxed
import Lazyvm.Array.Unboxed
import Lazyvm.IO.Handle (handleError)
import Lazyvm.IO.Types (Handle, IOErrorType (..))
import Lazyvm.Packed (Slice (..))
import Lazyvm.Packed.IO (readInto, writeSlice)

hGetArray :: Handle -> IOUArray Int Word8 -> Int -> IO Int
hGetArray h (IOUArray (STUArray _ _ count bytes)) wanted =
  checkSize "hGetArray" h count wanted >> readInto h bytes wanted

hPutArray :: Handle -> IOUArray Int Word8 -> Int -> IO ()
hPutArray h (IOUArray (STUArray _ _ count bytes)) wanted =
  checkSize "hPutArray" h count wanted >> writeSlice "hPutBuf" h (Slice bytes 0 wanted)

checkSize :: String -> Handle -> Int -> Int -> IO ()
checkSize caller h count wanted = when (wanted < 0 || wanted > count)
  (handleError caller h InvalidArgument ("illegal buffer size " ++ showsPrec 9 wanted ""))
