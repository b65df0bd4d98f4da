{-# LANGUAGE MagicHash #-}
-- | The sizes of unboxed arrays, for those who write instances of the array classes.
module Lazyvm.Array.Layout where

import Data.Ix (Ix)
import Foreign.Ptr (nullPtr)
import Foreign.StablePtr (StablePtr, castPtrToStablePtr)
import GHC.Exts
import Lazyvm.Array (safeRangeSize)
import Lazyvm.Array.Unboxed (STUArray (..))
import Lazyvm.Base (ST)
import Lazyvm.Bytes (allocate)

-- | Takes the function from a number of elements to their bytes.
unsafeNewArraySTUArray_ :: Ix i => (i, i) -> (Int# -> Int#) -> ST s (STUArray s i e)
unsafeNewArraySTUArray_ (low, high) bytesOf = case safeRangeSize (low, high) of
  count@(I# n) -> STUArray low high count <$> allocate (I# (bytesOf n))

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
