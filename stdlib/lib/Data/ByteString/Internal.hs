-- | The part of this module that needs no pointers.
module Data.ByteString.Internal (ByteString, c2w, w2c, isSpaceWord8, isSpaceChar8) where

import Data.Word (Word8)
import Lazyvm.ByteString.Type (ByteString)
import qualified Lazyvm.Packed.Char8 as Char8
import qualified Lazyvm.Packed.Word8 as Word8

c2w :: Char -> Word8
c2w c = Word8.fromByte (Char8.toByte c)

w2c :: Word8 -> Char
w2c byte = Char8.fromByte (Word8.toByte byte)

isSpaceWord8 :: Word8 -> Bool
isSpaceWord8 byte = Char8.isBlank (w2c byte)

isSpaceChar8 :: Char -> Bool
isSpaceChar8 c = Char8.isBlank c
