{-# LANGUAGE BangPatterns, CPP #-}
-- | The type of lazy byte strings, and its failures.
module Lazyvm.ByteString.Lazy.Type where

import Data.Int (Int64)
import qualified Lazyvm.ByteString.Type as S (ByteString (..))
import Lazyvm.Packed.Char8 (generateSome, unpackSlice)
#define PACKED ByteString
#define HOME "Data.ByteString.Lazy"
#define EMPTY "empty ByteString"
#include "../../Packed/Lazy/Type.inc"

type LazyByteString = ByteString

failIndex :: Int64 -> Int64 -> a
failIndex n count = failIn HOME "index"
  (if n < 0 then "negative index: " ++ show n else "index too large: " ++ show (n - count))
