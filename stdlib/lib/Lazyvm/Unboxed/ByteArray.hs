{-# LANGUAGE BangPatterns, MagicHash, UnboxedTuples #-}
-- | GHC's operations on whole arrays of bytes, and on ranges of them. Both types are the machine's
-- bytes. A pointer follows its block when that moves, so every array counts as pinned.
module Lazyvm.Unboxed.ByteArray
  ( newByteArray#, newPinnedByteArray#, newAlignedPinnedByteArray#, resizeMutableByteArray#, unsafeFreezeByteArray#
  , sizeofByteArray#, sizeofMutableByteArray#, getSizeofMutableByteArray#, sameMutableByteArray#
  , isByteArrayPinned#, isMutableByteArrayPinned#, byteArrayContents#
  , compareByteArrays#, setByteArray#, copyByteArray#, copyMutableByteArray#
  , copyByteArrayToAddr#, copyMutableByteArrayToAddr#, copyAddrToByteArray#
  , atomicReadIntArray#, atomicWriteIntArray#, casIntArray#
  , fetchAddIntArray#, fetchSubIntArray#, fetchAndIntArray#, fetchNandIntArray#, fetchOrIntArray#, fetchXorIntArray#
  ) where

import Lazyvm.Base (Bytes, ST, sameObject, unsafeCoerce)
import Lazyvm.Foreign.Pointer
import Lazyvm.Unboxed
import Lazyvm.Unboxed.Element (readIntArray#, writeIntArray#)
import Lazyvm.Unboxed.State

foreign import prim "bytes.new" allocate :: Int# -> ST s (MutableByteArray# s)
foreign import prim "bytes.length" sizeofByteArray# :: ByteArray# -> Int#
foreign import prim "bytes.length" sizeofMutableByteArray# :: MutableByteArray# s -> Int#
foreign import prim "bytes.compare" compareByteArrays# :: ByteArray# -> Int# -> ByteArray# -> Int# -> Int# -> Int#
foreign import prim "bytes.copy" copy :: source -> Int# -> MutableByteArray# s -> Int# -> Int# -> ST s ()
foreign import prim "bytes.fill" fill :: MutableByteArray# s -> Int# -> Int# -> Int# -> ST s ()
foreign import prim "bytes.read64" read64 :: MutableByteArray# s -> Int# -> ST s Int#

newByteArray#, newPinnedByteArray# :: Int# -> STRep s (MutableByteArray# s)
newByteArray# size token = step (allocate size) token
newPinnedByteArray# = newByteArray#
{-# INLINE newByteArray# #-}

-- | The address of every array is a multiple of 4096.
newAlignedPinnedByteArray# :: Int# -> Int# -> STRep s (MutableByteArray# s)
newAlignedPinnedByteArray# size _ token = newByteArray# size token

resizeMutableByteArray# :: MutableByteArray# s -> Int# -> STRep s (MutableByteArray# s)
resizeMutableByteArray# old size token =
  step (allocate size >>= \new -> new <$ copy old 0# new 0# (min size (sizeofMutableByteArray# old))) token

unsafeFreezeByteArray# :: MutableByteArray# s -> STRep s ByteArray#
unsafeFreezeByteArray# array token = step (opaque array) token
{-# INLINE unsafeFreezeByteArray# #-}

getSizeofMutableByteArray# :: MutableByteArray# s -> STRep s Int#
getSizeofMutableByteArray# array token = let !size = sizeofMutableByteArray# array in (# token, size #)

sameMutableByteArray# :: MutableByteArray# s -> MutableByteArray# s -> Int#
sameMutableByteArray# x y = getTag (sameObject x y)

isByteArrayPinned# :: ByteArray# -> Int#
isByteArrayPinned# _ = 1#

isMutableByteArrayPinned# :: MutableByteArray# s -> Int#
isMutableByteArrayPinned# _ = 1#

pointerTo :: array -> Int# -> Ptr a
pointerTo array at = pointInto (unsafeCoerce array :: Bytes) (I# at)

byteArrayContents# :: ByteArray# -> Addr#
byteArrayContents# array = toAddr (pointerTo array 0#)

-- Ranges

setByteArray# :: MutableByteArray# s -> Int# -> Int# -> Int# -> State# s -> State# s
setByteArray# array at count byte token = step_ (fill array at count byte) token

copyByteArray# :: ByteArray# -> Int# -> MutableByteArray# s -> Int# -> Int# -> State# s -> State# s
copyByteArray# source i target j count token = step_ (copy source i target j count) token

copyMutableByteArray# :: MutableByteArray# s -> Int# -> MutableByteArray# s -> Int# -> Int# -> State# s -> State# s
copyMutableByteArray# source i target j count token = step_ (copy source i target j count) token

copyByteArrayToAddr# :: ByteArray# -> Int# -> Addr# -> Int# -> State# s -> State# s
copyByteArrayToAddr# source i target count token = stepIO_ (copyRange (fromAddr target) (pointerTo source i) (I# count)) token

copyMutableByteArrayToAddr# :: MutableByteArray# s -> Int# -> Addr# -> Int# -> State# s -> State# s
copyMutableByteArrayToAddr# source = copyByteArrayToAddr# (unsafeCoerce source)

copyAddrToByteArray# :: Addr# -> MutableByteArray# s -> Int# -> Int# -> State# s -> State# s
copyAddrToByteArray# source target j count token = stepIO_ (copyRange (pointerTo target j) (fromAddr source) (I# count)) token

-- Atomic operations

atomicReadIntArray# :: MutableByteArray# s -> Int# -> STRep s Int#
atomicReadIntArray# = readIntArray#

atomicWriteIntArray# :: MutableByteArray# s -> Int# -> Int# -> State# s -> State# s
atomicWriteIntArray# = writeIntArray#

foreign import fleet "compareAndSwap" compareAndSwap :: MutableByteArray# s -> Int# -> Int# -> Int# -> ST s Int#

casIntArray# :: MutableByteArray# s -> Int# -> Int# -> Int# -> STRep s Int#
casIntArray# array i expected new token = step (compareAndSwap array (i *# 8#) expected new) token

-- | Yields what the element was before.
fetchWith :: (Int# -> Int# -> Int#) -> MutableByteArray# s -> Int# -> Int# -> STRep s Int#
fetchWith combine array i operand token = step (read64 array (i *# 8#) >>= attempt) token
  where
    attempt old = compareAndSwap array (i *# 8#) old (combine old operand) >>= \found ->
      if found == old then return old else attempt found
{-# INLINE fetchWith #-}

fetchAddIntArray#, fetchSubIntArray#, fetchAndIntArray#, fetchNandIntArray#, fetchOrIntArray#, fetchXorIntArray#
  :: MutableByteArray# s -> Int# -> Int# -> STRep s Int#
fetchAddIntArray# = fetchWith (+#)
fetchSubIntArray# = fetchWith (-#)
fetchAndIntArray# = fetchWith andI#
fetchNandIntArray# = fetchWith (\x y -> notI# (andI# x y))
fetchOrIntArray# = fetchWith orI#
fetchXorIntArray# = fetchWith xorI#
