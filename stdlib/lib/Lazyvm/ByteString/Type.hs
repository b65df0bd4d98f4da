{-# LANGUAGE BangPatterns, GeneralizedNewtypeDeriving #-}
-- | The type of strict byte strings, and its failures.
module Lazyvm.ByteString.Type where

import Control.DeepSeq (NFData (..))
import Data.String (IsString (..))
import Lazyvm.Packed
import Lazyvm.Packed.Char8 (packSlice, unpackSlice)

newtype ByteString = ByteString Slice
  deriving (Eq, Ord, Semigroup, Monoid)

type StrictByteString = ByteString

instance Show ByteString where
  showsPrec d (ByteString slice) = showsPrec d (unpackSlice slice)

instance Read ByteString where
  readsPrec d input = [(fromString text, rest) | (text, rest) <- readsPrec d input]

instance IsString ByteString where
  fromString text = ByteString (packSlice text)

instance NFData ByteString where
  rnf !_ = ()

-- | Both sides of an offset into the underlying bytes.
cutAt :: Int -> ByteString -> (ByteString, ByteString)
cutAt !at (ByteString (Slice bytes from to)) = (ByteString (Slice bytes from at), ByteString (Slice bytes at to))
{-# INLINE cutAt #-}

failEmpty :: String -> a
failEmpty caller = failIn "Data.ByteString" caller "empty ByteString"

failIndex :: Int -> Int -> a
failIndex n count = failIn "Data.ByteString" "index"
  (if n < 0 then "negative index: " ++ show n else "index too large: " ++ show n ++ ", length = " ++ show count)
{-# NOINLINE failIndex #-}
