{-# LANGUAGE BangPatterns, CPP #-}
-- | Slices as sequences of characters, each cut to its low byte. See Note [Packed strings].
module Lazyvm.Packed.Char8 where

import Data.Bits
import Lazyvm.Base (ST, build, ord, unsafeChr)
import Lazyvm.Bytes
import Lazyvm.Char (unsignedAtMost)
import Lazyvm.List (uncons)
import Lazyvm.Mutable (runST)
import Lazyvm.Packed

fromByte :: Int -> Char
fromByte byte = unsafeChr byte

toByte :: Char -> Int
toByte c = ord c .&. 0xFF

-- | White space among the first 256 characters.
isBlank :: Char -> Bool
isBlank c = if c <= ' ' then c == ' ' || c >= '\t' && c <= '\r' else c == '\xA0'
{-# INLINE isBlank #-}

#define ELEMENT Char
#include "OneByte.inc"
