{-# LANGUAGE GeneralizedNewtypeDeriving #-}
-- | The type of byte string builders, and the encodings of fixed width.
module Lazyvm.ByteString.Builder where

import Data.Bits
import Data.Char (intToDigit)
import Data.String (IsString (..))
import Lazyvm.Bytes
import Lazyvm.Packed.Builder (Writes, bounded)
import qualified Lazyvm.Packed.Builder as Writes

newtype Builder = Builder Writes
  deriving (Semigroup, Monoid)

instance IsString Builder where
  fromString text = Builder (Writes.each Writes.charUtf8 text)

each :: (a -> Builder) -> [a] -> Builder
each write xs = Builder (Writes.each (\x -> case write x of Builder writes -> writes) xs)
{-# INLINE each #-}

-- | The low bytes of a number, given how many.
littleEndian, bigEndian, hexFixed :: Int -> Int -> Builder
littleEndian width n = Builder (bounded 8 (\bytes at -> at + width <$ write64 bytes at n))
bigEndian width n = each (\k -> littleEndian 1 (unsafeShiftR n (8 * (width - k)))) [1 .. width]
hexFixed width n = Builder (Writes.each digit [1 .. 2 * width])
  where digit k = Writes.char8 (intToDigit (unsafeShiftR n (8 * width - 4 * k) .&. 15))
{-# INLINE littleEndian #-}
