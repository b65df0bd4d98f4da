{-# LANGUAGE BangPatterns, CPP, DerivingStrategies, GeneralizedNewtypeDeriving #-}
-- | The integer types of fixed width.
--
-- Each wraps an Int that is always within the type's bounds, so comparing and widening cost
-- nothing. Word64 alone wraps a Word, whose conversions must test the top bit.
module Lazyvm.Sized (Int8, Int16, Int32, Int64, Word8, Word16, Word32, Word64) where

import Data.Bits
import Lazyvm.Base (Num (..))
import Lazyvm.Enum (errorFromEnum, errorPastBound, errorToEnum)
import Lazyvm.Ix (Ix (..))
import Lazyvm.Read (Read (..), readIntegral, readWholeIntegral)
import Lazyvm.Real (Integral (..), overflowError)

signExtend, zeroExtend :: Int -> Int -> Int
signExtend width x = unsafeShiftR (unsafeShiftL x (64 - width)) (64 - width)
zeroExtend width x = x .&. (unsafeShiftL 1 width - 1)
{-# INLINE signExtend #-}
{-# INLINE zeroExtend #-}

lowBits :: Int -> Word -> Word
lowBits width x = if width == 64 then x else x .&. unsafeShiftR maxBound (64 - width)
{-# INLINE lowBits #-}

-- | Leaves stray bits above the width.
rotateWithin :: Int -> Word -> Int -> Word
rotateWithin width x n = let !left = n .&. (width - 1) in unsafeShiftL x left .|. unsafeShiftR x (width - left)
{-# INLINE rotateWithin #-}

-- | Given a type's least value, refuses the one quotient that is too great: that value over -1.
quotient :: (Ord a, Num a) => a -> a -> a
quotient least q = if least < 0 && q > -1 - least then overflowError else q
{-# INLINE quotient #-}

-- | The remainder of a type's least value over -1 is 0, though the quotient overflows.
withRemainder :: (Ord a, Num a) => (a -> a -> a) -> a -> a -> a -> (a, a)
withRemainder divide least x y
  | least < 0 && y == -1 && x == least = (overflowError, 0)
  | otherwise = let { !q = divide x y; !r = x - q * y } in (q, r)
{-# INLINE withRemainder #-}

-- Declares the type T, of WIDTH bits inside a WIDE. NARROW brings any WIDE between LEAST and MOST.
#define SIZED(T, NAME, WIDE, WIDTH, NARROW, LEAST, MOST) \
  newtype T = T WIDE deriving newtype (Eq, Ord, Show, Real); \
  instance Read T where \
    { readPrec = readIntegral \
    ; readWhole input = readWholeIntegral input \
    }; \
  instance Bounded T where \
    { minBound = T (LEAST) \
    ; maxBound = T (MOST) \
    }; \
  instance Num T where \
    { T x + T y = T (NARROW WIDTH (x + y)) \
    ; T x - T y = T (NARROW WIDTH (x - y)) \
    ; T x * T y = T (NARROW WIDTH (x * y)) \
    ; negate (T x) = T (NARROW WIDTH (negate x)) \
    ; abs (T x) = T (NARROW WIDTH (abs x)) \
    ; signum (T x) = T (signum x) \
    ; fromInteger n = T (NARROW WIDTH (fromInteger n)) \
    ; fromInt n = T (NARROW WIDTH (fromInt n)) \
    ; fromWord n = T (NARROW WIDTH (fromWord n)) \
    }; \
  instance Enum T where \
    { succ (T x) = if x == MOST then errorPastBound "" "succ" NAME else T (x + 1) \
    ; pred (T x) = if x == LEAST then errorPastBound "" "pred" NAME else T (x - 1) \
    ; toEnum n \
        | (n >= 0 || LEAST < (0 :: WIDE)) && NARROW WIDTH (fromInt n) == (fromInt n :: WIDE) = T (fromInt n) \
        | otherwise = errorToEnum NAME n (minBound, maxBound :: T) \
    ; fromEnum (T x) \
        | WIDTH < (64 :: Int) || isSigned x || toNum x >= (0 :: Int) = toNum x \
        | otherwise = errorFromEnum NAME x \
    ; enumFrom x = enumFromTo x maxBound \
    ; enumFromThen x y = enumFromThenTo x y (if y >= x then maxBound else minBound) \
    ; enumFromTo (T x) (T z) = map T (enumFromTo x z) \
    ; {-# INLINE enumFromTo #-} \
    ; enumFromThenTo (T x) (T y) (T z) = map T (enumFromThenTo x y z) \
    ; {-# INLINE enumFromThenTo #-} \
    }; \
  instance Integral T where \
    { quot (T x) (T y) = T (quotient (LEAST) (quot x y)) \
    ; div (T x) (T y) = T (quotient (LEAST) (div x y)) \
    ; rem (T x) (T y) = T (rem x y) \
    ; mod (T x) (T y) = T (mod x y) \
    ; quotRem x y = withRemainder quot (T (LEAST)) x y \
    ; divMod x y = withRemainder div (T (LEAST)) x y \
    ; toInteger (T x) = toInteger x \
    ; toNum (T x) = toNum x \
    ; truncateDouble x = T (NARROW WIDTH (truncateDouble x)) \
    ; isEven (T x) = isEven x \
    }; \
  instance Ix T where \
    { range (low, high) = [low .. high] \
    ; unsafeIndex (T low, _) (T i) = toNum (i - low) \
    ; inRange (low, high) i = low <= i && i <= high \
    }; \
  instance Bits T where \
    { T x .&. T y = T (x .&. y) \
    ; T x .|. T y = T (x .|. y) \
    ; xor (T x) (T y) = T (xor x y) \
    ; complement (T x) = T (NARROW WIDTH (complement x)) \
    ; shiftL (T x) n = T (NARROW WIDTH (shiftL x n)) \
    ; shiftR (T x) n = T (shiftR x n) \
    ; unsafeShiftL (T x) n = T (NARROW WIDTH (unsafeShiftL x n)) \
    ; unsafeShiftR (T x) n = T (unsafeShiftR x n) \
    ; rotate x n = fromWord (rotateWithin WIDTH (lowBits WIDTH (toNum x)) n) \
    ; zeroBits = T 0 \
    ; bit n = T (NARROW WIDTH (bit n)) \
    ; testBit x n = x .&. bit n /= T 0 \
    ; bitSizeMaybe _ = Just WIDTH \
    ; popCount x = popCount (lowBits WIDTH (toNum x)) \
    ; isSigned _ = LEAST < (0 :: WIDE) \
    }; \
  instance FiniteBits T where \
    { finiteBitSize _ = WIDTH \
    ; countLeadingZeros x = countLeadingZeros (lowBits WIDTH (toNum x)) - (64 - WIDTH) \
    ; countTrailingZeros (T x) = min WIDTH (countTrailingZeros x) \
    }

SIZED(Int8, "Int8", Int, 8, signExtend, -0x80, 0x7F)
SIZED(Int16, "Int16", Int, 16, signExtend, -0x8000, 0x7FFF)
SIZED(Int32, "Int32", Int, 32, signExtend, -0x80000000, 0x7FFFFFFF)
SIZED(Int64, "Int64", Int, 64, signExtend, -0x8000000000000000, 0x7FFFFFFFFFFFFFFF)
SIZED(Word8, "Word8", Int, 8, zeroExtend, 0, 0xFF)
SIZED(Word16, "Word16", Int, 16, zeroExtend, 0, 0xFFFF)
SIZED(Word32, "Word32", Int, 32, zeroExtend, 0, 0xFFFFFFFF)
SIZED(Word64, "Word64", Word, 64, lowBits, 0, 0xFFFFFFFFFFFFFFFF)
