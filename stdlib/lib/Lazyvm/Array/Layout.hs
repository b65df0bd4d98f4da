{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, ViewPatterns #-}
-- | The parts and sizes of unboxed arrays, for those who write instances of the array classes.
module Lazyvm.Array.Layout where

import Data.Ix (Ix)
import Foreign.Ptr (nullPtr)
import Foreign.StablePtr (StablePtr, castPtrToStablePtr)
import GHC.Exts
import Lazyvm.Array (safeRangeSize)
import Lazyvm.Array.Unboxed (STUArray, UArray)
import qualified Lazyvm.Array.Unboxed as Unboxed
import Lazyvm.Base (ST, unsafeCoerce)
import Lazyvm.Bytes (allocate)

pattern UArray :: i -> i -> Int -> ByteArray# -> UArray i e
pattern UArray low high count bytes <- Unboxed.UArray low high count (unsafeCoerce -> !bytes)
  where UArray low high count bytes = Unboxed.UArray low high count (unsafeCoerce bytes)

pattern STUArray :: i -> i -> Int -> MutableByteArray# s -> STUArray s i e
pattern STUArray low high count bytes <- Unboxed.STUArray low high count (unsafeCoerce -> !bytes)
  where STUArray low high count bytes = Unboxed.STUArray low high count (unsafeCoerce bytes)

-- | Takes the function from a number of elements to their bytes.
unsafeNewArraySTUArray_ :: Ix i => (i, i) -> (Int# -> Int#) -> ST s (STUArray s i e)
unsafeNewArraySTUArray_ (low, high) bytesOf = case safeRangeSize (low, high) of
  count@(I# n) -> Unboxed.STUArray low high count <$> allocate (I# (bytesOf n))

safe_scale :: Int# -> Int# -> Int#
safe_scale width count
  | I# count > maxBound `quot` I# width =
      errorWithoutStackTrace ("Data.Array.Base.safe_scale: Overflow; scale: " ++ show (I# width) ++ ", n: " ++ show (I# count))
  | otherwise = width *# count

wORD_SCALE, dOUBLE_SCALE, fLOAT_SCALE, bOOL_SCALE, bOOL_INDEX :: Int# -> Int#
wORD_SCALE count = safe_scale 8# count
dOUBLE_SCALE count = safe_scale 8# count
fLOAT_SCALE count = safe_scale 4# count
bOOL_SCALE count = uncheckedIShiftRA# (count +# 63#) 6# *# 8#
bOOL_INDEX i = uncheckedIShiftRA# i 6#

-- | An element's place in the word that 'bOOL_INDEX' gives.
bOOL_BIT, bOOL_NOT_BIT :: Int# -> Word#
bOOL_BIT i = uncheckedShiftL# 1## (andI# i 63#)
bOOL_NOT_BIT i = not# (bOOL_BIT i)

nullStablePtr :: StablePtr a
nullStablePtr = castPtrToStablePtr nullPtr
