-- | Characters from numbers that are not tested, and into arrays.
module Data.Text.Internal.Unsafe.Char (ord, unsafeChr8, unsafeChr16, unsafeChr32, unsafeWrite) where

import Data.Word (Word16, Word32, Word8)
import Lazyvm.Base (ST, ord, unsafeChr)
import Lazyvm.Packed.Utf8 (putElement, widthOf)
import Lazyvm.Text.Array

unsafeChr8 :: Word8 -> Char
unsafeChr8 code = unsafeChr (fromIntegral code)

unsafeChr16 :: Word16 -> Char
unsafeChr16 code = unsafeChr (fromIntegral code)

unsafeChr32 :: Word32 -> Char
unsafeChr32 code = unsafeChr (fromIntegral code)

-- | Yields how many bytes it wrote.
unsafeWrite :: MArray s -> Int -> Char -> ST s Int
unsafeWrite array i c = putElement (mutableBytes array) i c >> (return $! widthOf c)
{-# INLINE unsafeWrite #-}
