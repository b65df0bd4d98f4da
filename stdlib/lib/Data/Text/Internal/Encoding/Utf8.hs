-- | Characters to and from the bytes of UTF-8.
module Data.Text.Internal.Encoding.Utf8
  ( utf8Length, utf8LengthByLeader, ord2, ord3, ord4, chr2, chr3, chr4, validate1, validate2, validate3, validate4
  ) where

import Data.Bits
import Data.Word (Word8)
import Lazyvm.Base (ord, unsafeChr)
import Lazyvm.Packed.Utf8 (continues, widthOf)

utf8Length :: Char -> Int
utf8Length c = widthOf c

utf8LengthByLeader :: Word8 -> Int
utf8LengthByLeader byte = max 1 (countLeadingZeros (complement byte))

-- | A mark, with six bits of a character from some bit up.
piece :: Word8 -> Int -> Char -> Word8
piece mark low c = mark .|. fromIntegral (unsafeShiftR (ord c) low .&. 0x3F)

ord2 :: Char -> (Word8, Word8)
ord2 c = (piece 0xC0 6 c, piece 0x80 0 c)

ord3 :: Char -> (Word8, Word8, Word8)
ord3 c = (piece 0xE0 12 c, piece 0x80 6 c, piece 0x80 0 c)

ord4 :: Char -> (Word8, Word8, Word8, Word8)
ord4 c = (piece 0xF0 18 c, piece 0x80 12 c, piece 0x80 6 c, piece 0x80 0 c)

before :: Int -> Word8 -> Int
before code byte = unsafeShiftL code 6 .|. fromIntegral byte .&. 0x3F

chr2 :: Word8 -> Word8 -> Char
chr2 a b = unsafeChr ((fromIntegral a - 0xC0) `before` b)

chr3 :: Word8 -> Word8 -> Word8 -> Char
chr3 a b c = unsafeChr ((fromIntegral a - 0xE0) `before` b `before` c)

chr4 :: Word8 -> Word8 -> Word8 -> Word8 -> Char
chr4 a b c d = unsafeChr ((fromIntegral a - 0xF0) `before` b `before` c `before` d)

trails :: Word8 -> Bool
trails byte = continues (fromIntegral byte)

-- | Each says whether the bytes are one character, in its shortest form.
validate1 :: Word8 -> Bool
validate1 a = a < 0x80

validate2 :: Word8 -> Word8 -> Bool
validate2 a b = a >= 0xC2 && a < 0xE0 && trails b

validate3 :: Word8 -> Word8 -> Word8 -> Bool
validate3 a b c = a .&. 0xF0 == 0xE0 && trails b && trails c && code >= 0x800 && (code < 0xD800 || code > 0xDFFF)
  where code = ord (chr3 a b c)

validate4 :: Word8 -> Word8 -> Word8 -> Word8 -> Bool
validate4 a b c d = a >= 0xF0 && trails b && trails c && trails d && code >= 0x10000 && code <= 0x10FFFF
  where code = ord (chr4 a b c d)
