{-# LANGUAGE BangPatterns, MagicHash, UnboxedTuples #-}
-- | GHC's operations on whole arrays of bytes, and on ranges of them. Both types are the machine's
-- bytes. A pointer follows its block when that moves, so every array counts as pinned.
module Lazyvm.Unboxed.ByteArray
  ( newByteArray#, newPinnedByteArray#, newAlignedPinnedByteArray#, resizeMutableByteArray#, unsafeFreezeByteArray#
  , sizeofByteArray#, sizeofMutableByteArray#, getSizeofMutableByteArray#, sameMutableByteArray#
  , shrinkMutableByteArray#, sameByteArray#, isByteArrayPinned#, isMutableByteArrayPinned#
  , byteArrayContents#, mutableByteArrayContents#
  , compareByteArrays#, setByteArray#, copyByteArray#, copyMutableByteArray#
  , copyByteArrayToAddr#, copyMutableByteArrayToAddr#, copyAddrToByteArray#
  ) where

import Lazyvm.Base (Bytes, ST, sameObject, unsafeCoerce)
import Lazyvm.Foreign.Pointer
import Lazyvm.Unboxed
import Lazyvm.Unboxed.State

foreign import prim "bytes.new" allocate :: Int# -> ST s (MutableByteArray# s)
foreign import prim "bytes.length" sizeofByteArray# :: ByteArray# -> Int#
foreign import prim "bytes.length" sizeofMutableByteArray# :: MutableByteArray# s -> Int#
foreign import prim "bytes.compare" compareByteArrays# :: ByteArray# -> Int# -> ByteArray# -> Int# -> Int# -> Int#
foreign import prim "bytes.copy" copy :: source -> Int# -> MutableByteArray# s -> Int# -> Int# -> ST s ()
foreign import prim "bytes.fill" fill :: MutableByteArray# s -> Int# -> Int# -> Int# -> ST s ()
foreign import prim "bytes.shrink" shrink :: MutableByteArray# s -> Int# -> ST s ()

newByteArray#, newPinnedByteArray# :: Int# -> STRep s (MutableByteArray# s)
newByteArray# size token = step (allocate size) token
newPinnedByteArray# = newByteArray#
{-# INLINE newByteArray# #-}

-- | The address of every array is a multiple of 4096.
newAlignedPinnedByteArray# :: Int# -> Int# -> STRep s (MutableByteArray# s)
newAlignedPinnedByteArray# size _ token = newByteArray# size token

resizeMutableByteArray# :: MutableByteArray# s -> Int# -> STRep s (MutableByteArray# s)
resizeMutableByteArray# old size token = case getSizeofMutableByteArray# old token of
  (# next, oldSize #) -> step (allocate size >>= \new -> new <$ copy old 0# new 0# (min size oldSize)) next

shrinkMutableByteArray# :: MutableByteArray# s -> Int# -> State# s -> State# s
shrinkMutableByteArray# array size token = step_ (shrink array size) token

unsafeFreezeByteArray# :: MutableByteArray# s -> STRep s ByteArray#
unsafeFreezeByteArray# array token = step (opaque array) token
{-# INLINE unsafeFreezeByteArray# #-}

getSizeofMutableByteArray# :: MutableByteArray# s -> STRep s Int#
getSizeofMutableByteArray# array token = step (opaque array >>= \now -> return $! sizeofMutableByteArray# now) token

sameMutableByteArray# :: MutableByteArray# s -> MutableByteArray# s -> Int#
sameMutableByteArray# x y = getTag (sameObject x y)

sameByteArray# :: ByteArray# -> ByteArray# -> Int#
sameByteArray# x y = getTag (sameObject x y)

isByteArrayPinned# :: ByteArray# -> Int#
isByteArrayPinned# _ = 1#

isMutableByteArrayPinned# :: MutableByteArray# s -> Int#
isMutableByteArrayPinned# _ = 1#

pointerTo :: array -> Int# -> Ptr a
pointerTo array at = pointInto (unsafeCoerce array :: Bytes) (I# at)

byteArrayContents# :: ByteArray# -> Addr#
byteArrayContents# array = toAddr (pointerTo array 0#)

mutableByteArrayContents# :: MutableByteArray# s -> Addr#
mutableByteArrayContents# array = toAddr (pointerTo array 0#)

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
