{-# LANGUAGE BangPatterns #-}
-- | The functions of C on UTF-8 that packages bring, under the same names. See Note [Calling C].
module Lazyvm.Foreign.Utf8 where

import Lazyvm.Base (ord)
import Lazyvm.Bytes
import Lazyvm.Foreign.Libc (Memory)
import Lazyvm.Foreign.Pointer
import Lazyvm.Packed
import Lazyvm.Packed.Utf8

-- | Applies a function to the start and the end of a range.
onRange :: (Bytes -> Int -> Int -> a) -> Memory -> Int -> IO a
onRange f p count = accessRange Reading count p (\bytes at -> return $! f bytes at (at + count))
{-# INLINE onRange #-}

-- text-short. An index counts characters, and an offset bytes.

c_hs_text_short_length :: Memory -> Int -> IO Int
c_hs_text_short_length = onRange countElements

c_hs_text_short_is_ascii :: Memory -> Int -> IO Bool
c_hs_text_short_is_ascii = onRange isAsciiRange

-- | Zero if it is valid.
c_hs_text_short_is_valid_utf8 :: Memory -> Int -> IO Bool
c_hs_text_short_is_valid_utf8 = onRange (\bytes from to -> from < to && validUtf8 bytes from (to - from) < to)

-- | Each gives the length if there is no such character.
c_hs_text_short_index_ofs, c_hs_text_short_index_ofs_rev :: Memory -> Int -> Int -> IO Int
c_hs_text_short_index_ofs p count n = onRange (\bytes from to -> if n < 0 then count else advance n bytes from to - from) p count
c_hs_text_short_index_ofs_rev p count n = onRange start p count
  where start bytes from to = let !end = retreat n bytes from to in if n < 0 || end <= from then count else previous bytes end - from

-- | Each gives -1 if there is no such character.
c_hs_text_short_index_cp, c_hs_text_short_index_cp_rev :: Memory -> Int -> Int -> IO Int
c_hs_text_short_index_cp p count n = c_hs_text_short_index_ofs p count n >>= codeWithin p count
c_hs_text_short_index_cp_rev p count n = c_hs_text_short_index_ofs_rev p count n >>= codeWithin p count

codeWithin :: Memory -> Int -> Int -> IO Int
codeWithin p count offset = if offset >= count then return (-1) else c_hs_text_short_ofs_cp p offset

-- | The character that starts, or ends, at an offset.
c_hs_text_short_ofs_cp, c_hs_text_short_ofs_cp_rev :: Memory -> Int -> IO Int
c_hs_text_short_ofs_cp p offset = onRange (\bytes at _ -> ord (elementAt bytes at)) (plusPtr p offset) 1
c_hs_text_short_ofs_cp_rev = onRange (\bytes _ to -> ord (elementAt bytes (previous bytes to)))

-- | The characters of a literal, which may hold surrogates, and zeros of two bytes.
literal :: Memory -> IO Slice
literal p = stringLength p >>= onRange decoded p
  where decoded bytes from to = packSlice (unpackSlice (Slice bytes from to))

-- | The length of the literal as UTF-8. Its sign asks the caller to convert it, and not to copy it.
c_hs_text_short_mutf8_strlen :: Memory -> IO Int
c_hs_text_short_mutf8_strlen p = negate . size <$> literal p

c_hs_text_short_mutf8_trans :: Memory -> Memory -> IO ()
c_hs_text_short_mutf8_trans source target = literal source >>= \(Slice bytes from to) -> copyRange target (pointInto bytes from) (to - from)
