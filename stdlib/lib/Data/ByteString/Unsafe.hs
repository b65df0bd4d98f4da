-- | Access to byte strings without a test of their length. The machine still checks each offset
-- against the underlying bytes.
module Data.ByteString.Unsafe where

import Data.Word (Word8)
import Lazyvm.ByteString.Type
import Lazyvm.Packed (Slice (..), size)
import Lazyvm.Packed.Word8 (elementAt)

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
