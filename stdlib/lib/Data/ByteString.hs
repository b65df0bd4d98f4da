{-# LANGUAGE BangPatterns, CPP, NoImplicitPrelude #-}
-- | Strict strings of bytes, with slices in constant time. See Note [Packed strings].
module Data.ByteString
  ( ByteString, module Data.ByteString, module Lazyvm.ByteString.Common
  , {-# YIELDING #-}, StrictByteString, indexMaybe, (!?), packZipWith, isValidUtf8, fromFilePath, toFilePath
  ) where

import Lazyvm.Base (unpackString)
import Lazyvm.Mutable (packString)
import Lazyvm.Packed.Word8
#define ELEMENT Word8
#include "../Lazyvm/ByteString/Elements.inc"

breakByte :: Word8 -> ByteString -> (ByteString, ByteString)
breakByte x whole@VIEW(bytes, from, to) = cutAt (nextByte (toByte x) bytes from to) whole

isValidUtf8 :: ByteString -> Bool
isValidUtf8 VIEW(bytes, from, to) = validUtf8 bytes from (to - from) == to

-- | Names of files are UTF-8 that keeps stray bytes.
fromFilePath :: FilePath -> IO ByteString
fromFilePath path = packString path >>= \bytes -> return $! VIEW(bytes, 0, (bytesLength bytes))

toFilePath :: ByteString -> IO FilePath
toFilePath whole = case copy whole of VIEW(bytes, _, _) -> return (unpackString bytes)
