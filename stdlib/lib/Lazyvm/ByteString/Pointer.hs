-- | Goes between byte strings and pointers. A pointer to a string may reach all of the block that it is a slice of.
module Lazyvm.ByteString.Pointer where

import Foreign.C.String (CString, CStringLen)
import Lazyvm.ByteString.Type
import Lazyvm.Bytes (bytesLength)
import Lazyvm.Foreign.Allocate (scoped)
import Lazyvm.Foreign.Pointer
import Lazyvm.Packed

-- | Shares the bytes. It stays a call, so that a buffer which is filled again counts as a new string.
shareRange :: Ptr a -> Int -> IO ByteString
shareRange p count = accessRange Reading count p (\bytes at -> return $! ByteString (Slice bytes at (at + count)))
{-# NOINLINE shareRange #-}

unsafeUseAsCString :: ByteString -> (CString -> IO a) -> IO a
unsafeUseAsCString (ByteString (Slice bytes from _)) use = use (pointInto bytes from) <* touch bytes
{-# INLINE unsafeUseAsCString #-}

unsafeUseAsCStringLen :: ByteString -> (CStringLen -> IO a) -> IO a
unsafeUseAsCStringLen whole@(ByteString slice) use = unsafeUseAsCString whole (\p -> use (p, size slice))
{-# INLINE unsafeUseAsCStringLen #-}

-- | Both lend a copy, with a zero after it.
useAsCString :: ByteString -> (CString -> IO a) -> IO a
useAsCString (ByteString slice@(Slice bytes from _)) use = do
  copy <- newBlock Scoped (size slice + 1)
  copyRange copy (pointInto bytes from) (size slice)
  scoped use copy

useAsCStringLen :: ByteString -> (CStringLen -> IO a) -> IO a
useAsCStringLen whole@(ByteString slice) use = useAsCString whole (\p -> use (p, size slice))

packCString :: CString -> IO ByteString
packCString p = stringLength p >>= \count -> packCStringLen (p, count)

packCStringLen :: CStringLen -> IO ByteString
packCStringLen (p, count)
  | count < 0 = ioError (userError ("Data.ByteString.packCStringLen: negative length: " ++ show count))
  | otherwise = cloneRange p count >>= \bytes -> return $! ByteString (Slice bytes 0 (bytesLength bytes))
