{-# LANGUAGE BangPatterns, CPP, FlexibleContexts, FlexibleInstances, MultiParamTypeClasses, RankNTypes #-}
{-# LANGUAGE RoleAnnotations, ScopedTypeVariables, UndecidableInstances #-}
-- | Arrays of numbers, characters and Booleans, packed in bytes. A Bool takes one bit.
module Lazyvm.Array.Unboxed
  ( UArray (..), STUArray (..), IOUArray (..), runSTUArray, castSTUArray, castIOUArray
  , unsafeFreezeSTUArray, unsafeThawSTUArray, freezeSTUArray, thawSTUArray, eqUArray, cmpUArray
  ) where

import Control.Monad (when)
import Data.Int
import Data.Ix
import Data.Word
import Lazyvm.Array (safeRangeSize)
import Lazyvm.Array.Class
import Lazyvm.Base (ST, andInt, conTag, foldrList, oneShot, orInt, ord, sameObject, shlInt, shrInt, unsafeChr, xorInt)
import Lazyvm.Bytes
import Lazyvm.Mutable (RealWorld, runST, stToIO)
import Lazyvm.Read (Read (..))

type role UArray nominal nominal
type role STUArray nominal nominal nominal

-- | The bounds, the number of elements, and the elements.
data UArray i e = UArray !i !i !Int !Bytes

data STUArray s i e = STUArray !i !i !Int !Bytes

newtype IOUArray i e = IOUArray (STUArray RealWorld i e)
  deriving Eq

instance Eq (STUArray s i e) where
  STUArray _ _ _ x == STUArray _ _ _ y = sameObject x y

-- Elements

data Width e = Bit | Bits8 | Bits16 | Bits32 | Bits64

-- | Every use is at a known type, so the tests of 'width' below are gone from optimised code.
class Unboxed e where
  width :: Width e
  encode :: e -> Int
  -- | From bits that are extended with zeros.
  decode :: Int -> e

indexAt :: forall e. Unboxed e => Bytes -> Int -> e
indexAt bytes i = decode $! case width :: Width e of
  Bit -> bitOf i (index8 bytes (shrInt i 3))
  Bits8 -> index8 bytes i
  Bits16 -> index16 bytes (shlInt i 1)
  Bits32 -> index32 bytes (shlInt i 2)
  Bits64 -> index64 bytes (shlInt i 3)
{-# INLINE indexAt #-}

readAt :: forall s e. Unboxed e => Bytes -> Int -> ST s e
readAt bytes i = case width :: Width e of
  Bit -> read8 bytes (shrInt i 3) >>= \byte -> done (bitOf i byte)
  Bits8 -> read8 bytes i >>= done
  Bits16 -> read16 bytes (shlInt i 1) >>= done
  Bits32 -> read32 bytes (shlInt i 2) >>= done
  Bits64 -> read64 bytes (shlInt i 3) >>= done
  where done bits = return $! decode bits
{-# INLINE readAt #-}

writeAt :: forall s e. Unboxed e => Bytes -> Int -> e -> ST s ()
writeAt bytes i x = case width :: Width e of
  Bit -> read8 bytes (shrInt i 3) >>= \byte ->
    let !place = andInt i 7
    in write8 bytes (shrInt i 3) (orInt (andInt byte (xorInt (-1) (shlInt 1 place))) (shlInt (encode x) place))
  Bits8 -> write8 bytes i (encode x)
  Bits16 -> write16 bytes (shlInt i 1) (encode x)
  Bits32 -> write32 bytes (shlInt i 2) (encode x)
  Bits64 -> write64 bytes (shlInt i 3) (encode x)
{-# INLINE writeAt #-}

bitOf :: Int -> Int -> Int
bitOf i byte = andInt (shrInt byte (andInt i 7)) 1
{-# INLINE bitOf #-}

adjustAt :: Unboxed e => (e -> x -> e) -> Bytes -> Int -> x -> ST s ()
adjustAt f bytes i x = readAt bytes i >>= \old -> writeAt bytes i (f old x)
{-# INLINE adjustAt #-}

-- | A block of this many elements, each with the given bits.
newFilled :: Width e -> Int -> Int -> ST s Bytes
newFilled size !count !bits
  | count > shlInt 1 59 = errorWithoutStackTrace ("Data.Array.Base.safe_scale: Overflow; scale: " ++ shows stride ", n: " ++ show count)
  | otherwise = case size of
      Bit -> replicateByte (shlInt (shrInt (count + 63) 6) 3) (if bits == 0 then 0 else 0xFF)
      _ -> allocate (count * stride) >>= \bytes -> bytes <$ when (bits /= 0 && count > 0) (do
        let !first = min (count * stride) 256
        mapM_ (\k -> write64 bytes k word) [0, 8 .. first - 8]
        mapM_ (\k -> write8 bytes k (shrInt word (8 * k))) [andInt first (-8) .. first - 1]
        repeatPrefix bytes first)
  where
    !stride = shlInt 1 (max 0 (conTag size - 1))
    !word = case size of
      Bits8 -> eachByte (andInt bits 0xFF)
      Bits16 -> andInt bits 0xFFFF * 0x0001000100010001
      Bits32 -> andInt bits 0xFFFFFFFF * 0x0000000100000001
      _ -> bits
{-# NOINLINE newFilled #-}

-- Whole arrays

newPacked :: forall s i e. (Unboxed e, Ix i) => (i, i) -> Int -> ST s (STUArray s i e)
newPacked (low, high) bits =
  let !count = safeRangeSize (low, high)
  in newFilled (width :: Width e) count bits >>= \bytes -> return $! STUArray low high count bytes
{-# INLINE newPacked #-}

storing :: (forall s. ST s (STUArray s i e)) -> (forall s. Bytes -> Int -> x -> ST s ()) -> [(Int, x)] -> UArray i e
storing start store pairs = runSTUArray (start >>= \target@(STUArray _ _ _ bytes) ->
  foldrList (\(offset, x) rest -> store bytes offset x >> rest) (return target) pairs)
{-# INLINE storing #-}

packElems :: (Unboxed e, Ix i) => (i, i) -> [e] -> UArray i e
packElems limits xs = runSTUArray (newPacked limits 0 >>= \target@(STUArray _ _ count bytes) ->
  let store x rest = oneShot (\i -> writeAt bytes i x >> if i + 1 == count then return target else rest (i + 1))
  in if count == 0 then return target else foldrList store (\ !_ -> return target) xs 0)
{-# INLINE packElems #-}

runSTUArray :: (forall s. ST s (STUArray s i e)) -> UArray i e
runSTUArray action = runST (action >>= unsafeFreezeSTUArray)
{-# INLINE runSTUArray #-}

unsafeFreezeSTUArray, freezeSTUArray :: STUArray s i e -> ST s (UArray i e)
unsafeFreezeSTUArray (STUArray low high count bytes) = return $! UArray low high count bytes
freezeSTUArray (STUArray low high count bytes) = cloneBytes bytes >>= \copy -> return $! UArray low high count copy

unsafeThawSTUArray, thawSTUArray :: UArray i e -> ST s (STUArray s i e)
unsafeThawSTUArray (UArray low high count bytes) = return $! STUArray low high count bytes
thawSTUArray (UArray low high count bytes) = cloneBytes bytes >>= \copy -> return $! STUArray low high count copy

castSTUArray :: STUArray s i a -> ST s (STUArray s i b)
castSTUArray (STUArray low high count bytes) = return $! STUArray low high count bytes

castIOUArray :: IOUArray i a -> IO (IOUArray i b)
castIOUArray (IOUArray source) = inIO (castSTUArray source)

inIO :: ST RealWorld (STUArray RealWorld i e) -> IO (IOUArray i e)
inIO action = stToIO (action >>= \made -> return $! IOUArray made)
{-# INLINE inIO #-}

frozenOn :: i -> i -> Int -> Storage e -> Maybe (UArray i e)
frozenOn low high count (Packed bytes) = Just $! UArray low high count bytes
frozenOn _ _ _ _ = Nothing

thawedOn :: Transfer -> i -> i -> Int -> Storage e -> ST s (Maybe (STUArray s i e))
thawedOn how low high count stored = case frozenOn low high count stored of
  Just frozen -> Just <$> case how of { Share -> unsafeThawSTUArray frozen; Copy -> thawSTUArray frozen }
  Nothing -> return Nothing

-- | Skips whole blocks of equal bytes. That proves nothing of floats, for which all ones are a NaN.
equalBlocks :: forall i e. (Unboxed e, Eq e) => UArray i e -> UArray i e -> Int
equalBlocks (UArray _ _ count x) (UArray _ _ _ y) = if ones /= ones then 0 else go 0
  where
    go at | at + 512 <= bytesLength x && compareBytes x at y at 512 == 0 = go (at + 512)
          | otherwise = min count (8 * at `quot` bits)
    bits = case width :: Width e of { Bit -> 1; size -> shlInt 4 (conTag size) }
    ones = decode (-1) :: e
{-# INLINE equalBlocks #-}

eqUArray :: (IArray UArray e, Ix i, Eq e) => UArray i e -> UArray i e -> Bool
eqUArray x@(UArray low high count _) y@(UArray low' high' count' _)
  | count == 0 = count' == 0
  | otherwise = low == low' && high == high' && go (equalPrefix x y)
  where go i = i == count || unsafeAt x i == unsafeAt y i && go (i + 1)

cmpUArray :: (IArray UArray e, Ix i, Ord e) => UArray i e -> UArray i e -> Ordering
cmpUArray x@(UArray low high count _) y@(UArray low' high' _ _)
  | low == low' && high == high' = go (equalPrefix x y)
  | otherwise = compare (assocs x) (assocs y)
  where go i = if i == count then EQ else compare (unsafeAt x i) (unsafeAt y i) <> go (i + 1)

instance (Ix i, Eq e, IArray UArray e) => Eq (UArray i e) where
  x == y = eqUArray x y

instance (Ix i, Ord e, IArray UArray e) => Ord (UArray i e) where
  compare x y = cmpUArray x y

instance (Ix i, Show i, Show e, IArray UArray e) => Show (UArray i e) where
  showsPrec d source = showsIArray d source

instance (Ix i, Read i, Read e, IArray UArray e) => Read (UArray i e) where
  readPrec = readIArray

-- Gives the element type T all its instances.
#define UNBOXED(T, WIDTH, ENCODE, DECODE) \
  instance Unboxed T where { width = WIDTH; encode x = ENCODE x; decode bits = DECODE bits }; \
  instance IArray UArray T where \
    { bounds (UArray low high _ _) = (low, high) \
    ; numElements (UArray _ _ count _) = count \
    ; unsafeAt (UArray _ _ _ bytes) i = indexAt bytes i \
    ; equalPrefix x y = equalBlocks x y \
    ; unsafeArray limits pairs = storing (newPacked limits 0) writeAt pairs \
    ; {-# INLINE unsafeArray #-} \
    ; unsafeReplace source pairs = storing (thawSTUArray source) writeAt pairs \
    ; {-# INLINE unsafeReplace #-} \
    ; unsafeAccum f source pairs = storing (thawSTUArray source) (adjustAt f) pairs \
    ; {-# INLINE unsafeAccum #-} \
    ; unsafeAccumArray f z limits pairs = storing (newPacked limits (encode z)) (adjustAt f) pairs \
    ; {-# INLINE unsafeAccumArray #-} \
    ; fromElems limits xs = packElems limits xs \
    ; {-# INLINE fromElems #-} \
    ; withElem source i use = use $! unsafeAt source i \
    ; storage (UArray _ _ _ bytes) = Packed bytes \
    ; fromStorage = frozenOn \
    }; \
  instance MArray (STUArray s) T (ST s) where \
    { getBounds (STUArray low high _ _) = return (low, high) \
    ; getNumElements (STUArray _ _ count _) = return count \
    ; newArray limits x = newPacked limits (encode x) \
    ; newArray_ limits = newPacked limits 0 \
    ; unsafeNewArray_ limits = newPacked limits 0 \
    ; unsafeRead (STUArray _ _ _ bytes) i = readAt bytes i \
    ; {-# INLINE unsafeRead #-} \
    ; unsafeWrite (STUArray _ _ _ bytes) i x = writeAt bytes i x \
    ; {-# INLINE unsafeWrite #-} \
    ; getStorage how (STUArray _ _ _ bytes) = transfer how (Packed bytes) \
    ; onStorage = thawedOn \
    }; \
  instance MArray IOUArray T IO where \
    { getBounds (IOUArray (STUArray low high _ _)) = return (low, high) \
    ; getNumElements (IOUArray (STUArray _ _ count _)) = return count \
    ; newArray limits x = inIO (newArray limits x) \
    ; newArray_ limits = inIO (newArray_ limits) \
    ; unsafeNewArray_ limits = inIO (newArray_ limits) \
    ; unsafeRead (IOUArray source) i = stToIO (unsafeRead source i) \
    ; {-# INLINE unsafeRead #-} \
    ; unsafeWrite (IOUArray target) i x = stToIO (unsafeWrite target i x) \
    ; {-# INLINE unsafeWrite #-} \
    ; getStorage how (IOUArray source) = stToIO (getStorage how source) \
    ; onStorage how low high count stored = stToIO (fmap (fmap IOUArray) (thawedOn how low high count stored)) \
    }

UNBOXED(Bool, Bit, conTag, (/= 0))
UNBOXED(Char, Bits32, ord, unsafeChr)
UNBOXED(Double, Bits64, doubleBits, bitsDouble)
UNBOXED(Float, Bits32, floatBits, bitsFloat)
UNBOXED(Int, Bits64, id, id)
UNBOXED(Int8, Bits8, fromIntegral, fromIntegral)
UNBOXED(Int16, Bits16, fromIntegral, fromIntegral)
UNBOXED(Int32, Bits32, fromIntegral, fromIntegral)
UNBOXED(Int64, Bits64, fromIntegral, fromIntegral)
UNBOXED(Word, Bits64, fromIntegral, fromIntegral)
UNBOXED(Word8, Bits8, fromIntegral, fromIntegral)
UNBOXED(Word16, Bits16, fromIntegral, fromIntegral)
UNBOXED(Word32, Bits32, fromIntegral, fromIntegral)
UNBOXED(Word64, Bits64, fromIntegral, fromIntegral)
