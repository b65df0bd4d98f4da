{-# LANGUAGE BangPatterns, CPP, NoImplicitPrelude #-}
-- | Strict strings of bytes, with slices in constant time. See Note [Packed strings].
module Data.ByteString (ByteString, module Data.ByteString, module Lazyvm.ByteString.Common) where

import Lazyvm.Packed.Word8
#define ELEMENT Word8
#include "../Lazyvm/ByteString/Elements.inc"

breakByte :: Word8 -> ByteString -> (ByteString, ByteString)
breakByte x whole@VIEW(bytes, from, to) = cutAt (nextByte (toByte x) bytes from to) whole

findIndexEnd :: (Word8 -> Bool) -> ByteString -> Maybe Int
findIndexEnd test whole = case length (dropWhileEnd (not . test) whole) of
  0 -> Nothing
  n -> Just (n - 1)
