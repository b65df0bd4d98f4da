{-# LANGUAGE BangPatterns, MagicHash, UnboxedTuples #-}
-- | GHC's atomic operations. Threads switch only at calls and loops, so each is atomic by having neither
-- between its read and its write.
module Lazyvm.Unboxed.Atomic
  ( atomicReadIntArray#, atomicWriteIntArray#, casIntArray#, casInt64Array#
  , fetchAddIntArray#, fetchSubIntArray#, fetchAndIntArray#, fetchNandIntArray#, fetchOrIntArray#, fetchXorIntArray#
  , atomicReadWordAddr#, atomicWriteWordAddr#, atomicCasWordAddr#, atomicCasWord64Addr#, atomicExchangeWordAddr#
  , fetchAddWordAddr#, fetchSubWordAddr#, fetchAndWordAddr#, fetchNandWordAddr#, fetchOrWordAddr#, fetchXorWordAddr#
  , casMutVar#, casArray#, casSmallArray#, atomicModifyMutVar2#, atomicModifyMutVar_#
  ) where

import Data.Bits (complement, xor, (.&.), (.|.))
import Lazyvm.Base (Bytes, ST, unsafeCoerce)
import Lazyvm.Bytes (read64)
import Lazyvm.Foreign.Pointer
import Lazyvm.Unboxed
import Lazyvm.Unboxed.Element
import Lazyvm.Unboxed.State

-- Numbers. Each operation yields what the place held before.

foreign import fleet "compareAndSwap" compareAndSwap :: Bytes -> Int -> Int -> Int -> ST s Int

update :: (Int -> Int) -> Bytes -> Int -> ST s Int
update change bytes at = read64 bytes at >>= attempt
  where attempt old = compareAndSwap bytes at old (change old) >>= \found -> if found == old then return old else attempt found
{-# INLINE update #-}

inArray :: (Bytes -> Int -> ST s Int) -> MutableByteArray# s -> Int# -> STRep s Int#
inArray action array i token = step (action (unsafeCoerce array) (8 * I# i) >>= \(I# old) -> return old) token
{-# INLINE inArray #-}

atAddress :: (Bytes -> Int -> ST s Int) -> Addr# -> STRep s Word#
atAddress action address token = stepIO (access Writing 8 (fromAddr address) (unsafeCoerce action)) token
{-# INLINE atAddress #-}

bits :: Word# -> Int
bits w = I# (word2Int# w)

nand :: Int -> Int -> Int
nand x y = complement (x .&. y)

atomicReadIntArray# :: MutableByteArray# s -> Int# -> STRep s Int#
atomicReadIntArray# = readIntArray#

atomicWriteIntArray# :: MutableByteArray# s -> Int# -> Int# -> State# s -> State# s
atomicWriteIntArray# = writeIntArray#

casIntArray#, casInt64Array# :: MutableByteArray# s -> Int# -> Int# -> Int# -> STRep s Int#
casIntArray# array i expected new token = inArray (\bytes at -> compareAndSwap bytes at (I# expected) (I# new)) array i token
casInt64Array# = casIntArray#

fetchAddIntArray#, fetchSubIntArray#, fetchAndIntArray#, fetchNandIntArray#, fetchOrIntArray#, fetchXorIntArray#
  :: MutableByteArray# s -> Int# -> Int# -> STRep s Int#
fetchAddIntArray# array i n token = inArray (update (+ I# n)) array i token
fetchSubIntArray# array i n token = inArray (update (subtract (I# n))) array i token
fetchAndIntArray# array i n token = inArray (update (.&. I# n)) array i token
fetchNandIntArray# array i n token = inArray (update (`nand` I# n)) array i token
fetchOrIntArray# array i n token = inArray (update (.|. I# n)) array i token
fetchXorIntArray# array i n token = inArray (update (`xor` I# n)) array i token

atomicReadWordAddr# :: Addr# -> STRep s Word#
atomicReadWordAddr# address token = readWordOffAddr# address 0# token

atomicWriteWordAddr# :: Addr# -> Word# -> State# s -> State# s
atomicWriteWordAddr# address w token = writeWordOffAddr# address 0# w token

atomicCasWordAddr#, atomicCasWord64Addr# :: Addr# -> Word# -> Word# -> STRep s Word#
atomicCasWordAddr# address expected new token = atAddress (\bytes at -> compareAndSwap bytes at (bits expected) (bits new)) address token
atomicCasWord64Addr# = atomicCasWordAddr#

atomicExchangeWordAddr#, fetchAddWordAddr#, fetchSubWordAddr#, fetchAndWordAddr#, fetchNandWordAddr#, fetchOrWordAddr#,
  fetchXorWordAddr# :: Addr# -> Word# -> STRep s Word#
atomicExchangeWordAddr# address w token = atAddress (update (const (bits w))) address token
fetchAddWordAddr# address w token = atAddress (update (+ bits w)) address token
fetchSubWordAddr# address w token = atAddress (update (subtract (bits w))) address token
fetchAndWordAddr# address w token = atAddress (update (.&. bits w)) address token
fetchNandWordAddr# address w token = atAddress (update (`nand` bits w)) address token
fetchOrWordAddr# address w token = atAddress (update (.|. bits w)) address token
fetchXorWordAddr# address w token = atAddress (update (`xor` bits w)) address token

-- Values

-- | These yield whether they have stored, and what the place now holds.
foreign import fleet "swapRefIf" swapRefIf :: MutVar# s a -> a -> a -> ST s (Bool, a)
foreign import fleet "swapElementIf" swapElementIf :: array -> Int# -> a -> a -> ST s (Bool, a)
foreign import prim "con.field" fieldOf :: record -> Int -> a

-- | The number is 0 for a success.
swapped :: ST s (Bool, a) -> State# s -> (# State# s, Int#, a #)
swapped action token = case step action token of (# next, (hasStored, x) #) -> (# next, getTag (not hasStored), x #)
{-# INLINE swapped #-}

casMutVar# :: MutVar# s a -> a -> a -> State# s -> (# State# s, Int#, a #)
casMutVar# cell expected new token = swapped (swapRefIf cell expected new) token

casArray# :: MutableArray# s a -> Int# -> a -> a -> State# s -> (# State# s, Int#, a #)
casArray# array i expected new token = swapped (swapElementIf array i expected new) token

casSmallArray# :: SmallMutableArray# s a -> Int# -> a -> a -> State# s -> (# State# s, Int#, a #)
casSmallArray# array i expected new token = swapped (swapElementIf array i expected new) token

-- | Yields the old contents and the function's result, of which the given part is stored.
modifyWith :: (b -> a) -> MutVar# s a -> (a -> b) -> State# s -> (# State# s, a, b #)
modifyWith part cell f token = case stepIO (modifyCell cell (\old -> (old, f old)) (part . snd)) token of
  (# next, (old, result) #) -> (# next, old, result #)

-- | The function yields a record, whose first field is the new contents.
atomicModifyMutVar2# :: MutVar# s a -> (a -> b) -> State# s -> (# State# s, a, b #)
atomicModifyMutVar2# cell f token = modifyWith (`fieldOf` 0) cell f token

atomicModifyMutVar_# :: MutVar# s a -> (a -> a) -> State# s -> (# State# s, a, a #)
atomicModifyMutVar_# cell f token = modifyWith id cell f token
