{-# LANGUAGE BangPatterns, MagicHash, UnboxedTuples #-}
-- | GHC's operations on numbers that take several of the machine's: carries, double words, the
-- order of bits, and the rest of the functions on floats.
module Lazyvm.Unboxed.Arithmetic
  ( addIntC#, subIntC#, addWordC#, subWordC#, plusWord2#, timesWord2#, timesInt2#, mulIntMayOflo#, quotRemWord#, quotRemWord2#
  , popCnt8#, popCnt16#, popCnt32#, popCnt64#, clz8#, clz16#, clz32#, clz64#, ctz8#, ctz16#, ctz32#, ctz64#
  , byteSwap#, byteSwap16#, byteSwap32#, byteSwap64#, bitReverse#, bitReverse8#, bitReverse16#, bitReverse32#, bitReverse64#
  , pdep#, pdep8#, pdep16#, pdep32#, pdep64#, pext#, pext8#, pext16#, pext32#, pext64#
  , asinhDouble#, acoshDouble#, atanhDouble#, log1pDouble#, expm1Double#, decodeDouble_Int64#
  , asinFloat#, acosFloat#, atanFloat#, sinhFloat#, coshFloat#, tanhFloat#, asinhFloat#, acoshFloat#, atanhFloat#
  , log1pFloat#, expm1Float#, word2Float#, decodeFloat_Int#
  ) where

import Data.Word (bitReverse64, byteSwap64)
import GHC.Float (word2Float)
import Lazyvm.Float (Floating (..))
import Lazyvm.Unboxed

-- Carries. Each yields the wrapped result, and 1 if it has wrapped.

addIntC#, subIntC# :: Int# -> Int# -> (# Int#, Int# #)
addIntC# x y = let { !z = x +# y; !wraps = andI# (xorI# x z) (xorI# y z) <# 0# } in (# z, wraps #)
subIntC# x y = let { !z = x -# y; !wraps = andI# (xorI# x y) (xorI# x z) <# 0# } in (# z, wraps #)

addWordC#, subWordC# :: Word# -> Word# -> (# Word#, Int# #)
addWordC# x y = let { !z = plusWord# x y; !wraps = ltWord# z x } in (# z, wraps #)
subWordC# x y = let { !z = minusWord# x y; !wraps = ltWord# x y } in (# z, wraps #)

-- Double words. The high one comes first.

plusWord2#, timesWord2#, quotRemWord# :: Word# -> Word# -> (# Word#, Word# #)
plusWord2# x y = case addWordC# x y of (# low, carry #) -> (# int2Word# carry, low #)
timesWord2# x y =
  let !first = plusWord# (timesWord# (upper x) (lower y)) (upper (timesWord# (lower x) (lower y)))
      !second = plusWord# (timesWord# (lower x) (upper y)) (lower first)
      !high = timesWord# (upper x) (upper y) `plusWord#` upper first `plusWord#` upper second
      !low = timesWord# x y
  in (# high, low #)
  where
    upper w = uncheckedShiftRL# w 32#
    lower w = narrow32Word# w
quotRemWord# x y = let { !q = quotWord# x y; !r = remWord# x y } in (# q, r #)
{-# INLINE timesWord2# #-}

-- | The first result is 1 if the low word alone is not the product.
timesInt2# :: Int# -> Int# -> (# Int#, Int#, Int# #)
timesInt2# x y = case timesWord2# (int2Word# x) (int2Word# y) of
  (# unsigned, bits #) ->
    let !high = word2Int# unsigned -# andI# (signOf x) y -# andI# (signOf y) x
        !low = word2Int# bits
        !isLong = high /=# signOf low
    in (# isLong, high, low #)
  where signOf n = uncheckedIShiftRA# n 63#
{-# INLINE timesInt2# #-}

mulIntMayOflo# :: Int# -> Int# -> Int#
mulIntMayOflo# x y = case timesInt2# x y of (# isLong, _, _ #) -> isLong

quotRemWord2# :: Word# -> Word# -> Word# -> (# Word#, Word# #)
quotRemWord2# high low divisor = case quotRem (whole high * 0x10000000000000000 + whole low) (whole divisor) of
  (q, r) -> case (fromInteger q, fromInteger r) of (W# quotient, W# remainder) -> (# quotient, remainder #)
  where whole w = toInteger (W# w)

-- Bits. An operation of some width looks only at so many low bits.

popCnt8#, popCnt16#, popCnt32#, popCnt64#, clz8#, clz16#, clz32#, clz64#, ctz8#, ctz16#, ctz32#, ctz64# :: Word# -> Word#
popCnt8# x = popCnt# (narrow8Word# x)
popCnt16# x = popCnt# (narrow16Word# x)
popCnt32# x = popCnt# (narrow32Word# x)
popCnt64# x = popCnt# x
clz8# x = minusWord# (clz# (narrow8Word# x)) 56##
clz16# x = minusWord# (clz# (narrow16Word# x)) 48##
clz32# x = minusWord# (clz# (narrow32Word# x)) 32##
clz64# x = clz# x
ctz8# x = ctz# (or# x 0x100##)
ctz16# x = ctz# (or# x 0x10000##)
ctz32# x = ctz# (or# x 0x100000000##)
ctz64# x = ctz# x

byteSwap#, byteSwap16#, byteSwap32#, byteSwap64# :: Word# -> Word#
byteSwap# x = unsafeCoerce# (byteSwap64 (unsafeCoerce# x))
byteSwap16# x = uncheckedShiftRL# (byteSwap# x) 48#
byteSwap32# x = uncheckedShiftRL# (byteSwap# x) 32#
byteSwap64# x = byteSwap# x

bitReverse#, bitReverse8#, bitReverse16#, bitReverse32#, bitReverse64# :: Word# -> Word#
bitReverse# x = unsafeCoerce# (bitReverse64 (unsafeCoerce# x))
bitReverse8# x = uncheckedShiftRL# (bitReverse# x) 56#
bitReverse16# x = uncheckedShiftRL# (bitReverse# x) 48#
bitReverse32# x = uncheckedShiftRL# (bitReverse# x) 32#
bitReverse64# x = bitReverse# x

-- | Joins what a function makes of each set bit of a mask, and of the bit that counts it from the bottom.
overMask :: (Word# -> Word# -> Word#) -> Word# -> Word#
overMask part mask = go 0## 1## mask
  where
    go result _ 0## = result
    go result counter rest =
      let !lowest = and# rest (minusWord# 0## rest)
      in go (or# result (part lowest counter)) (plusWord# counter counter) (xor# rest lowest)
{-# INLINE overMask #-}

-- | Deposits low bits at the places of a mask, or extracts them from there.
pdep#, pdep8#, pdep16#, pdep32#, pdep64#, pext#, pext8#, pext16#, pext32#, pext64# :: Word# -> Word# -> Word#
pdep# x mask = overMask (\place counter -> case and# x counter of { 0## -> 0##; _ -> place }) mask
pdep8# x mask = pdep# x (narrow8Word# mask)
pdep16# x mask = pdep# x (narrow16Word# mask)
pdep32# x mask = pdep# x (narrow32Word# mask)
pdep64# x mask = pdep# x mask
pext# x mask = overMask (\place counter -> case and# x place of { 0## -> 0##; _ -> counter }) mask
pext8# x mask = pext# x (narrow8Word# mask)
pext16# x mask = pext# x (narrow16Word# mask)
pext32# x mask = pext# x (narrow32Word# mask)
pext64# x mask = pext# x mask

-- Floats

onDouble :: (Double -> Double) -> Double# -> Double#
onDouble f x = case f (D# x) of D# y -> y
{-# INLINE onDouble #-}

asinhDouble#, acoshDouble#, atanhDouble#, log1pDouble#, expm1Double# :: Double# -> Double#
asinhDouble# x = onDouble asinh x
acoshDouble# x = onDouble acosh x
atanhDouble# x = onDouble atanh x
log1pDouble# x = onDouble log1p x
expm1Double# x = onDouble expm1 x

onFloat :: (Float -> Float) -> Float# -> Float#
onFloat f x = case f (F# x) of F# y -> y
{-# INLINE onFloat #-}

asinFloat#, acosFloat#, atanFloat#, sinhFloat#, coshFloat#, tanhFloat#, asinhFloat#, acoshFloat#, atanhFloat#,
  log1pFloat#, expm1Float# :: Float# -> Float#
asinFloat# x = onFloat asin x
acosFloat# x = onFloat acos x
atanFloat# x = onFloat atan x
sinhFloat# x = onFloat sinh x
coshFloat# x = onFloat cosh x
tanhFloat# x = onFloat tanh x
asinhFloat# x = onFloat asinh x
acoshFloat# x = onFloat acosh x
atanhFloat# x = onFloat atanh x
log1pFloat# x = onFloat log1p x
expm1Float# x = onFloat expm1 x

word2Float# :: Word# -> Float#
word2Float# n = case word2Float (W# n) of F# x -> x

decodeDouble_Int64# :: Double# -> (# Int64#, Int# #)
decodeDouble_Int64# x = decoded (D# x)

decodeFloat_Int# :: Float# -> (# Int#, Int# #)
decodeFloat_Int# x = decoded (F# x)

decoded :: RealFloat a => a -> (# Int#, Int# #)
decoded x = case decodeFloat x of (m, I# e) -> case fromInteger m of I# mantissa -> (# mantissa, e #)
