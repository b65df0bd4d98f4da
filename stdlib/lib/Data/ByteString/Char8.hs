{-# LANGUAGE BangPatterns, CPP, NoImplicitPrelude #-}
-- | Strict strings of bytes, seen as characters. See Note [Packed strings].
module Data.ByteString.Char8
  ( ByteString, module Data.ByteString.Char8, module Lazyvm.ByteString.Common
  , {-# YIELDING #-}, indexMaybe, (!?), packZipWith, findIndexEnd
  ) where

import Lazyvm.Char (isDigit)
import Lazyvm.Packed.Char8
#define ELEMENT Char
#include "../../Lazyvm/ByteString/Elements.inc"
#define IS_SPACE isBlank
#include "../../Lazyvm/Packed/Lines.inc"

dropSpace, strip :: ByteString -> ByteString
dropSpace whole = dropWhile isBlank whole
strip whole = dropWhileEnd isBlank (dropSpace whole)

-- | Reads a sign, if any, and digits. A number that is too large wraps.
readInt :: ByteString -> Maybe (Int, ByteString)
readInt VIEW(bytes, from, to)
  | from >= to = Nothing
  | otherwise = go 0 start
  where
    sign = elementAt bytes from
    start = if sign == '-' || sign == '+' then from + 1 else from
    go !n !i
      | i < to, c <- elementAt bytes i, isDigit c = go (10 * n + toByte c - 48) (i + 1)
      | i == start = Nothing
      | otherwise = let !value = if sign == '-' then negate n else n in Just (value, VIEW(bytes, i, to))
{-# INLINE readInt #-}

-- | Converts each half of a long number apart, so that the time is not quadratic.
readInteger :: ByteString -> Maybe (Integer, ByteString)
readInteger whole = readInt whole >>= \(_, rest) ->
  let digits = dropWhile (not . isDigit) (take (length whole - length rest) whole)
      !n = if head whole == '-' then negate (value digits) else value digits
  in Just (n, rest)
  where
    value digits
      | length digits <= 18 = toInteger (foldl' (\n c -> 10 * n + toByte c - 48) 0 digits)
      | otherwise = case splitAt (length digits `quot` 2) digits of
          (high, low) -> value high * 10 ^ length low + value low
