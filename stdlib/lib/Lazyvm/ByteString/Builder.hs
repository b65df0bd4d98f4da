{-# LANGUAGE GeneralizedNewtypeDeriving #-}
-- | The type of byte string builders, and the encodings of fixed width.
module Lazyvm.ByteString.Builder where

import Data.Bits
import Data.String (IsString (..))
import qualified Lazyvm.ByteString.Lazy.Type as Lazy
import Lazyvm.Bytes
import Lazyvm.Packed.Builder (Writes, bounded)
import qualified Lazyvm.Packed.Builder as Writes

newtype Builder = Builder Writes
  deriving (Semigroup, Monoid)

instance Show Builder where
  showsPrec d builder = showsPrec d (toLazyByteString builder)

instance IsString Builder where
  fromString text = Builder (Writes.each Writes.charUtf8 text)

toLazyByteString :: Builder -> Lazy.ByteString
toLazyByteString (Builder writes) = Lazy.fromSlices (Writes.runWrites writes)

each :: (a -> Builder) -> [a] -> Builder
each write xs = Builder (Writes.each (\x -> case write x of Builder writes -> writes) xs)
{-# INLINE each #-}

-- | The low bytes of a number, given how many.
littleEndian, bigEndian, hexFixed :: Int -> Int -> Builder
littleEndian width n = Builder (bounded 8 (\bytes at -> at + width <$ write64 bytes at n))
bigEndian width n = littleEndian width (reverseBytes (unsafeShiftL n (64 - 8 * width)))
hexFixed width n = Builder (Writes.hexDigits (2 * width) n)
{-# INLINE littleEndian #-}
{-# INLINE bigEndian #-}
{-# INLINE hexFixed #-}
