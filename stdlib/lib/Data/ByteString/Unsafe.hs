{-# LANGUAGE MagicHash #-}
-- | Access to byte strings without a test of their length. The machine still checks each offset
-- against the underlying bytes. The functions on pointers share their memory, and copy nothing.
module Data.ByteString.Unsafe
  ( unsafeIndex, unsafeHead, unsafeLast, unsafeTake, unsafeDrop, unsafeTail, unsafeInit
  , {-# YIELDING #-}, unsafeUseAsCString, unsafeUseAsCStringLen, unsafePackAddress, unsafePackAddressLen
  , unsafePackCString, unsafePackCStringLen, unsafePackMallocCString, unsafePackMallocCStringLen, unsafePackCStringFinalizer
  ) where

import Data.ByteString.Internal.Type (fromForeignPtr0, unsafePackAddress, unsafePackLenAddress)
import Data.Word (Word8)
import Foreign.C.String (CString, CStringLen)
import Lazyvm.ByteString.Pointer
import Lazyvm.ByteString.Type
import Lazyvm.Foreign.Allocate (free)
import Lazyvm.Foreign.Managed (newConcForeignPtr)
import Lazyvm.Foreign.Pointer
import Lazyvm.Packed (Slice (..), size)
import Lazyvm.Packed.Word8 (elementAt)
import Lazyvm.Unboxed (Addr#)

unsafeIndex :: ByteString -> Int -> Word8
unsafeIndex (ByteString (Slice bytes from _)) n = elementAt bytes (from + n)

unsafeHead, unsafeLast :: ByteString -> Word8
unsafeHead whole = unsafeIndex whole 0
unsafeLast whole@(ByteString slice) = unsafeIndex whole (size slice - 1)

unsafeTake, unsafeDrop :: Int -> ByteString -> ByteString
unsafeTake n (ByteString (Slice bytes from _)) = ByteString (Slice bytes from (from + n))
unsafeDrop n (ByteString (Slice bytes from to)) = ByteString (Slice bytes (from + n) to)

unsafeTail, unsafeInit :: ByteString -> ByteString
unsafeTail whole = unsafeDrop 1 whole
unsafeInit whole@(ByteString slice) = unsafeTake (size slice - 1) whole

unsafePackCString, unsafePackMallocCString :: CString -> IO ByteString
unsafePackCString p = stringLength p >>= shareRange p
unsafePackMallocCString p = stringLength p >>= \count -> unsafePackMallocCStringLen (p, count)

unsafePackCStringLen, unsafePackMallocCStringLen :: CStringLen -> IO ByteString
unsafePackCStringLen (p, count) = shareRange p count
unsafePackMallocCStringLen (p, count) = unsafePackCStringFinalizer (castPtr p) count (free p)

unsafePackCStringFinalizer :: Ptr Word8 -> Int -> IO () -> IO ByteString
unsafePackCStringFinalizer p count finalizer = newConcForeignPtr p finalizer >>= \managed -> return $! fromForeignPtr0 managed count

unsafePackAddressLen :: Int -> Addr# -> IO ByteString
unsafePackAddressLen = unsafePackLenAddress
