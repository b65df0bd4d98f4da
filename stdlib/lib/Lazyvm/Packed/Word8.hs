{-# LANGUAGE BangPatterns, CPP #-}
-- | Slices as sequences of bytes. See Note [Packed strings].
module Lazyvm.Packed.Word8 where

import Data.Bits
import Data.Word (Word8)
import Lazyvm.Base (ST, build, unsafeCoerce)
import Lazyvm.Bytes
import Lazyvm.Char (unsignedAtMost)
import Lazyvm.List (uncons)
import Lazyvm.Mutable (runST)
import Lazyvm.Packed

-- | A Word8 is an Int within its bounds, as this one must be.
fromByte :: Int -> Word8
fromByte byte = unsafeCoerce byte

toByte :: Word8 -> Int
toByte x = unsafeCoerce x

#define ELEMENT Word8
#include "OneByte.inc"
