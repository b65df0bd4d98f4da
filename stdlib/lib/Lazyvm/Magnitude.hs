{-# LANGUAGE BangPatterns #-}
-- | Large integers as bytes, and the functions of number theory that GHC's libraries offer on them.
module Lazyvm.Magnitude
  ( toLimbs, fromLimbs, exportMagnitude, importMagnitude, fitsInt, floorLog2, floorLog, digitCount
  , powerModulo, extendedGcd, inverseModulo
  ) where

import Control.Monad (forM_, when)
import Data.Bits
import Lazyvm.Base (ST, bitLength, integerToInt)
import Lazyvm.Bytes
import Lazyvm.Foreign.Pointer
import Lazyvm.Mutable (runST, stToIO)

fitsInt :: Integer -> Bool
fitsInt n = toInteger (integerToInt n) == n

-- | The absolute value in words of 64 bits, the lowest first and the last not zero.
toLimbs :: Integer -> Bytes
toLimbs n = runST (allocate (8 * count) >>= \bytes -> bytes <$ when (count > 0) (fill bytes 0 count (abs n)))
  where
    count = (bitLength n + 63) `quot` 64
    fill :: Bytes -> Int -> Int -> Integer -> ST s ()
    fill bytes at 1 part = write64 bytes (8 * at) (integerToInt part)
    fill bytes at limbs part =
      let half = limbs `quot` 2
      in fill bytes at half (part .&. (bit (64 * half) - 1)) >> fill bytes (at + half) (limbs - half) (shiftR part (64 * half))

fromLimbs :: Bytes -> Integer
fromLimbs bytes = joined 0 (bytesLength bytes `quot` 8)
  where
    joined _ 0 = 0
    joined at 1 = toInteger (fromIntegral (index64 bytes (8 * at)) :: Word)
    joined at limbs = let half = limbs `quot` 2 in joined at half + shiftL (joined (at + half) (limbs - half)) (64 * half)

-- | Writes the absolute value in the fewest bytes, the highest first if the flag says so, and yields their number.
exportMagnitude :: Bool -> Integer -> Ptr a -> IO Int
exportMagnitude isBigEndian n p = accessRange Writing count p $ \bytes at ->
  count <$ stToIO (forM_ [0 .. count - 1] (\i -> write8 bytes (at + placeOf isBigEndian count i) (index8 limbs i)))
  where
    limbs = toLimbs n
    count = (bitLength n + 7) `quot` 8

importMagnitude :: Bool -> Ptr a -> Int -> IO Integer
importMagnitude isBigEndian p count = accessRange Reading count p $ \bytes at -> stToIO $ do
  limbs <- allocate ((count + 7) .&. complement 7)
  forM_ [0 .. count - 1] (\i -> read8 bytes (at + placeOf isBigEndian count i) >>= write8 limbs i)
  return $! fromLimbs limbs

placeOf :: Bool -> Int -> Int -> Int
placeOf isBigEndian count i = if isBigEndian then count - 1 - i else i

-- | Both are 0 for a number that is not positive.
floorLog2 :: Integer -> Int
floorLog2 n = if n > 0 then bitLength n - 1 else 0

floorLog :: Integer -> Integer -> Int
floorLog base n
  | base <= 1 = errorWithoutStackTrace "the base of a logarithm must be greater than 1"
  | base == 2 = floorLog2 n
  | otherwise = fst (strip base)
  where
    -- How often a power of the base goes into the number, and what is left.
    strip power
      | n < power = (0, n)
      | otherwise = case strip (power * power) of
          (!twice, rest) -> if rest < power then (2 * twice, rest) else (2 * twice + 1, rest `quot` power)

digitCount :: Integer -> Integer -> Int
digitCount base n = if n == 0 then 0 else floorLog base (abs n) + 1

-- | Nothing if the exponent is negative and the base has no inverse.
powerModulo :: Integer -> Integer -> Integer -> Maybe Integer
powerModulo base power modulus
  | power < 0 = inverseModulo base modulus >>= \inverse -> powerModulo inverse (negate power) modulus
  | otherwise = Just $! go (1 `mod` modulus) (bitLength power - 1)
  where
    !reduced = base `mod` modulus
    go !result i
      | i < 0 = result
      | otherwise = let !square = result * result `rem` modulus in go (if testBit power i then square * reduced `rem` modulus else square) (i - 1)

-- | The greatest common divisor @g@, and the least @x@ and @y@ such that @a * x + b * y == g@.
extendedGcd :: Integer -> Integer -> (Integer, Integer, Integer)
extendedGcd a b = go (abs a) (signum a) 0 (abs b) 0 (signum b)
  where
    go !r !x !y 0 _ _ = (r, x, y)
    go r x y r' !x' !y' = case quotRem r r' of (q, rest) -> go r' x' y' rest (x - q * x') (y - q * y')

inverseModulo :: Integer -> Integer -> Maybe Integer
inverseModulo n modulus = case extendedGcd n modulus of
  (1, x, _) | modulus > 1 -> Just (x `mod` modulus)
  _ -> Nothing
