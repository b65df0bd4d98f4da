{-# LANGUAGE BangPatterns, CPP, MagicHash, UnboxedTuples #-}
-- | GHC's operations on one number in an array of bytes, or at an address.
module Lazyvm.Unboxed.Element where

import Lazyvm.Base (unsafeCoerce)
import Lazyvm.Unboxed
import Lazyvm.Unboxed.Bits
import Lazyvm.Unboxed.State

-- A T takes SIZE bytes, and its index counts steps of STRIDE bytes.
#define IN_ARRAY(INDEX, READ, WRITE, T, SIZE, STRIDE, ENCODE, DECODE) \
  INDEX :: ByteArray# -> Int# -> T; \
  INDEX array i = DECODE (indexBits SIZE (unsafeCoerce array) (I# i * STRIDE)); \
  {-# INLINE INDEX #-}; \
  READ :: MutableByteArray# s -> Int# -> STRep s T; \
  READ array i token = step (readBits SIZE (unsafeCoerce array) (I# i * STRIDE) >>= \bits -> return $! DECODE bits) token; \
  {-# INLINE READ #-}; \
  WRITE :: MutableByteArray# s -> Int# -> T -> State# s -> State# s; \
  WRITE array i x token = step_ (writeBits SIZE (ENCODE x) (unsafeCoerce array) (I# i * STRIDE)) token; \
  {-# INLINE WRITE #-}

#define AT_ADDRESS(INDEX, READ, WRITE, T, SIZE, ENCODE, DECODE) \
  INDEX :: Addr# -> Int# -> T; \
  INDEX address i = DECODE (indexBitsAt SIZE address (I# i * SIZE)); \
  {-# INLINE INDEX #-}; \
  READ :: Addr# -> Int# -> STRep s T; \
  READ address i token = stepIO (peekBits SIZE address (I# i * SIZE) >>= \bits -> return $! DECODE bits) token; \
  {-# INLINE READ #-}; \
  WRITE :: Addr# -> Int# -> T -> State# s -> State# s; \
  WRITE address i x token = stepIO_ (pokeBits SIZE (ENCODE x) address (I# i * SIZE)) token; \
  {-# INLINE WRITE #-}

-- By the index of an element

IN_ARRAY(indexCharArray#, readCharArray#, writeCharArray#, Char#, 1, 1, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWideCharArray#, readWideCharArray#, writeWideCharArray#, Char#, 4, 4, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexIntArray#, readIntArray#, writeIntArray#, Int#, 8, 8, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWordArray#, readWordArray#, writeWordArray#, Word#, 8, 8, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexDoubleArray#, readDoubleArray#, writeDoubleArray#, Double#, 8, 8, fromDouble, toDouble)
IN_ARRAY(indexFloatArray#, readFloatArray#, writeFloatArray#, Float#, 4, 4, fromFloat, toFloat)
IN_ARRAY(indexAddrArray#, readAddrArray#, writeAddrArray#, Addr#, 8, 8, fromPointer, toPointer)
IN_ARRAY(indexStablePtrArray#, readStablePtrArray#, writeStablePtrArray#, (StablePtr# a), 8, 8, fromPointer, toPointer)
IN_ARRAY(indexInt8Array#, readInt8Array#, writeInt8Array#, Int#, 1, 1, unsafeCoerce, (signed 8))
IN_ARRAY(indexInt16Array#, readInt16Array#, writeInt16Array#, Int#, 2, 2, unsafeCoerce, (signed 16))
IN_ARRAY(indexInt32Array#, readInt32Array#, writeInt32Array#, Int#, 4, 4, unsafeCoerce, (signed 32))
IN_ARRAY(indexInt64Array#, readInt64Array#, writeInt64Array#, Int#, 8, 8, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWord8Array#, readWord8Array#, writeWord8Array#, Word#, 1, 1, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWord16Array#, readWord16Array#, writeWord16Array#, Word#, 2, 2, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWord32Array#, readWord32Array#, writeWord32Array#, Word#, 4, 4, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWord64Array#, readWord64Array#, writeWord64Array#, Word#, 8, 8, unsafeCoerce, unsafeCoerce)

-- By an offset in bytes

IN_ARRAY(indexWord8ArrayAsChar#, readWord8ArrayAsChar#, writeWord8ArrayAsChar#, Char#, 1, 1, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWord8ArrayAsWideChar#, readWord8ArrayAsWideChar#, writeWord8ArrayAsWideChar#, Char#, 4, 1, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWord8ArrayAsInt#, readWord8ArrayAsInt#, writeWord8ArrayAsInt#, Int#, 8, 1, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWord8ArrayAsWord#, readWord8ArrayAsWord#, writeWord8ArrayAsWord#, Word#, 8, 1, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWord8ArrayAsDouble#, readWord8ArrayAsDouble#, writeWord8ArrayAsDouble#, Double#, 8, 1, fromDouble, toDouble)
IN_ARRAY(indexWord8ArrayAsFloat#, readWord8ArrayAsFloat#, writeWord8ArrayAsFloat#, Float#, 4, 1, fromFloat, toFloat)
IN_ARRAY(indexWord8ArrayAsAddr#, readWord8ArrayAsAddr#, writeWord8ArrayAsAddr#, Addr#, 8, 1, fromPointer, toPointer)
IN_ARRAY(indexWord8ArrayAsStablePtr#, readWord8ArrayAsStablePtr#, writeWord8ArrayAsStablePtr#, (StablePtr# a), 8, 1, fromPointer, toPointer)
IN_ARRAY(indexWord8ArrayAsInt16#, readWord8ArrayAsInt16#, writeWord8ArrayAsInt16#, Int#, 2, 1, unsafeCoerce, (signed 16))
IN_ARRAY(indexWord8ArrayAsInt32#, readWord8ArrayAsInt32#, writeWord8ArrayAsInt32#, Int#, 4, 1, unsafeCoerce, (signed 32))
IN_ARRAY(indexWord8ArrayAsInt64#, readWord8ArrayAsInt64#, writeWord8ArrayAsInt64#, Int#, 8, 1, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWord8ArrayAsWord16#, readWord8ArrayAsWord16#, writeWord8ArrayAsWord16#, Word#, 2, 1, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWord8ArrayAsWord32#, readWord8ArrayAsWord32#, writeWord8ArrayAsWord32#, Word#, 4, 1, unsafeCoerce, unsafeCoerce)
IN_ARRAY(indexWord8ArrayAsWord64#, readWord8ArrayAsWord64#, writeWord8ArrayAsWord64#, Word#, 8, 1, unsafeCoerce, unsafeCoerce)

-- By the index of an element from an address

AT_ADDRESS(indexCharOffAddr#, readCharOffAddr#, writeCharOffAddr#, Char#, 1, unsafeCoerce, unsafeCoerce)
AT_ADDRESS(indexWideCharOffAddr#, readWideCharOffAddr#, writeWideCharOffAddr#, Char#, 4, unsafeCoerce, unsafeCoerce)
AT_ADDRESS(indexIntOffAddr#, readIntOffAddr#, writeIntOffAddr#, Int#, 8, unsafeCoerce, unsafeCoerce)
AT_ADDRESS(indexWordOffAddr#, readWordOffAddr#, writeWordOffAddr#, Word#, 8, unsafeCoerce, unsafeCoerce)
AT_ADDRESS(indexDoubleOffAddr#, readDoubleOffAddr#, writeDoubleOffAddr#, Double#, 8, fromDouble, toDouble)
AT_ADDRESS(indexFloatOffAddr#, readFloatOffAddr#, writeFloatOffAddr#, Float#, 4, fromFloat, toFloat)
AT_ADDRESS(indexAddrOffAddr#, readAddrOffAddr#, writeAddrOffAddr#, Addr#, 8, fromPointer, toPointer)
AT_ADDRESS(indexStablePtrOffAddr#, readStablePtrOffAddr#, writeStablePtrOffAddr#, (StablePtr# a), 8, fromPointer, toPointer)
AT_ADDRESS(indexInt8OffAddr#, readInt8OffAddr#, writeInt8OffAddr#, Int#, 1, unsafeCoerce, (signed 8))
AT_ADDRESS(indexInt16OffAddr#, readInt16OffAddr#, writeInt16OffAddr#, Int#, 2, unsafeCoerce, (signed 16))
AT_ADDRESS(indexInt32OffAddr#, readInt32OffAddr#, writeInt32OffAddr#, Int#, 4, unsafeCoerce, (signed 32))
AT_ADDRESS(indexInt64OffAddr#, readInt64OffAddr#, writeInt64OffAddr#, Int#, 8, unsafeCoerce, unsafeCoerce)
AT_ADDRESS(indexWord8OffAddr#, readWord8OffAddr#, writeWord8OffAddr#, Word#, 1, unsafeCoerce, unsafeCoerce)
AT_ADDRESS(indexWord16OffAddr#, readWord16OffAddr#, writeWord16OffAddr#, Word#, 2, unsafeCoerce, unsafeCoerce)
AT_ADDRESS(indexWord32OffAddr#, readWord32OffAddr#, writeWord32OffAddr#, Word#, 4, unsafeCoerce, unsafeCoerce)
AT_ADDRESS(indexWord64OffAddr#, readWord64OffAddr#, writeWord64OffAddr#, Word#, 8, unsafeCoerce, unsafeCoerce)
