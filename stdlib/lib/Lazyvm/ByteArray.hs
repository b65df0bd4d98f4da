{-# LANGUAGE BangPatterns, MagicHash #-}
-- | The primitive arrays of bytes, as ordinary values.
module Lazyvm.ByteArray (ByteArray (..), MutableByteArray (..), packByteArray, unpackByteArray) where

import Control.DeepSeq (NFData (..))
import Data.List (intercalate)
import Data.Semigroup (Semigroup (..))
import Data.Word (Word8)
import Lazyvm.Base (sameObject, unsafeCoerce)
import Lazyvm.Bytes (allocate, bytesLength, write8)
import Lazyvm.Mutable (runST)
import Lazyvm.Packed
import Lazyvm.Packed.Word8 (unpackSlice)
import Lazyvm.Unboxed (ByteArray#, MutableByteArray#)
import Numeric (showHex)

data ByteArray = ByteArray !ByteArray#

data MutableByteArray s = MutableByteArray !(MutableByteArray# s)

contents :: ByteArray -> Slice
contents (ByteArray array) = let bytes = unsafeCoerce array in Slice bytes 0 (bytesLength bytes)

-- | Takes a slice that is all of its block.
fromWhole :: Slice -> ByteArray
fromWhole (Slice bytes _ _) = ByteArray (unsafeCoerce bytes)

packByteArray :: [Word8] -> ByteArray
packByteArray list = runST (allocate (length list) >>= \bytes ->
  ByteArray (unsafeCoerce bytes) <$ mapM_ (\(at, byte) -> write8 bytes at (fromIntegral byte)) (zip [0 ..] list))

unpackByteArray :: ByteArray -> [Word8]
unpackByteArray array = unpackSlice (contents array)

instance Eq ByteArray where
  x == y = contents x == contents y

-- | The shorter comes first.
instance Ord ByteArray where
  compare x y = compare (size (contents x)) (size (contents y)) <> compare (contents x) (contents y)

instance Show ByteArray where
  show array = "[" ++ intercalate ", " (map hex (unpackByteArray array)) ++ "]"
    where hex byte = (if byte < 16 then "0x0" else "0x") ++ showHex byte ""

instance Semigroup ByteArray where
  x <> y = fromWhole (contents x <> contents y)
  stimes n x
    | n < 0 = errorWithoutStackTrace "stimes @ByteArray: non-negative multiplier expected"
    | otherwise = mconcat (replicate (fromIntegral n) x)

instance Monoid ByteArray where
  mempty = fromWhole mempty
  mconcat arrays = fromWhole (mconcat (map contents arrays))

instance NFData ByteArray where
  rnf !_ = ()

instance Eq (MutableByteArray s) where
  MutableByteArray x == MutableByteArray y = sameObject x y

instance NFData (MutableByteArray s) where
  rnf !_ = ()
