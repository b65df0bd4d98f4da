{-# LANGUAGE DerivingStrategies, GeneralizedNewtypeDeriving, BangPatterns #-}
-- | Numbers as strings of bits, in two's complement.
module Data.Bits
  ( Bits (..), FiniteBits (..), bitDefault, testBitDefault, popCountDefault, toIntegralSized
  , {-# YIELDING #-}, (.^.), (.<<.), (.>>.), (!<<.), (!>>.), oneBits, And (..), Ior (..), Xor (..), Iff (..)
  ) where

import Lazyvm.Base
  (andInt, intToInteger, intToWord, integerToInt, orInt, shlInt, shlInteger, shrInt, shrInteger, wordToInt, xorInt)
import Lazyvm.Char (unsignedAtMost)
import Lazyvm.Real (overflowError)

infixl 8 `shift`, `rotate`, `shiftL`, `shiftR`, `rotateL`, `rotateR`, `unsafeShiftL`, `unsafeShiftR`
infixl 7 .&.
infixl 6 `xor`
infixl 5 .|.

foreign import prim "word.shr" shrUnsigned :: Int -> Int -> Int
foreign import prim "int.popcount" popCountInt :: Int -> Int
foreign import prim "int.clz" leadingZeros :: Int -> Int
foreign import prim "int.ctz" trailingZeros :: Int -> Int
foreign import prim "integer.and" andInteger :: Integer -> Integer -> Integer
foreign import prim "integer.or" orInteger :: Integer -> Integer -> Integer
foreign import prim "integer.xor" xorInteger :: Integer -> Integer -> Integer
foreign import prim "integer.popcount" popCountInteger :: Integer -> Int
foreign import prim "integer.test_bit" testBitInteger :: Integer -> Int -> Bool
foreign import prim "value.is_small" isSmall :: Integer -> Bool

class Eq a => Bits a where
  (.&.), (.|.), xor :: a -> a -> a
  complement :: a -> a
  shift, shiftL, shiftR, unsafeShiftL, unsafeShiftR, rotate, rotateL, rotateR :: a -> Int -> a
  zeroBits :: a
  bit :: Int -> a
  setBit, clearBit, complementBit :: a -> Int -> a
  testBit :: a -> Int -> Bool
  bitSizeMaybe :: a -> Maybe Int
  bitSize, popCount :: a -> Int
  isSigned :: a -> Bool

  shift x n = if n >= 0 then shiftL x n else shiftR x (negate n)
  shiftL x n = shift x n
  shiftR x n = shift x (negate n)
  unsafeShiftL x n = shiftL x n
  unsafeShiftR x n = shiftR x n
  rotate x n = if n >= 0 then rotateL x n else rotateR x (negate n)
  rotateL x n = rotate x n
  rotateR x n = rotate x (negate n)
  zeroBits = clearBit (bit 0) 0
  setBit x n = x .|. bit n
  clearBit x n = x .&. complement (bit n)
  complementBit x n = xor x (bit n)
  bitSize x = maybe (errorWithoutStackTrace "bitSize is undefined") id (bitSizeMaybe x)

class Bits a => FiniteBits a where
  finiteBitSize, countLeadingZeros, countTrailingZeros :: a -> Int

  countLeadingZeros x = length (takeWhile (not . testBit x) (reverse [0 .. finiteBitSize x - 1]))
  countTrailingZeros x = length (takeWhile (not . testBit x) [0 .. finiteBitSize x - 1])

bitDefault :: (Bits a, Num a) => Int -> a
bitDefault n = shiftL 1 n

testBitDefault :: (Bits a, Num a) => a -> Int -> Bool
testBitDefault x n = x .&. bit n /= 0

popCountDefault :: (Bits a, Num a) => a -> Int
popCountDefault bits = go 0 bits
  where go !count x = if x == 0 then count else go (count + 1) (x .&. (x - 1))

-- | Converts a number that the other type can hold.
toIntegralSized :: (Integral a, Integral b, Bits a, Bits b) => a -> Maybe b
toIntegralSized x = if (isSigned y || x >= 0) && toInteger y == toInteger x then Just y else Nothing
  where y = fromIntegral x

-- | The machine shifts modulo 64, so larger distances take the second result.
shifted :: Int -> Int -> Int -> Int
shifted distance near far
  | unsignedAtMost distance 63 = near
  | distance > 0 = far
  | otherwise = overflowError
{-# INLINE shifted #-}

instance Bits Int where
  x .&. y = andInt x y
  x .|. y = orInt x y
  xor x y = xorInt x y
  complement x = xorInt x (-1)
  shiftL !x n = shifted n (shlInt x n) 0
  shiftR !x n = shifted n (shrInt x n) (shrInt x 63)
  unsafeShiftL x n = shlInt x n
  unsafeShiftR x n = shrInt x n
  rotate x n = orInt (shlInt x n) (shrUnsigned x (negate n))
  zeroBits = 0
  bit n = shiftL 1 n
  testBit x n = andInt x (bit n) /= 0
  bitSizeMaybe _ = Just 64
  popCount x = popCountInt x
  isSigned _ = True

instance FiniteBits Int where
  finiteBitSize _ = 64
  countLeadingZeros x = leadingZeros x
  countTrailingZeros x = trailingZeros x

instance Bits Word where
  x .&. y = intToWord (andInt (wordToInt x) (wordToInt y))
  x .|. y = intToWord (orInt (wordToInt x) (wordToInt y))
  xor x y = intToWord (xorInt (wordToInt x) (wordToInt y))
  complement x = intToWord (complement (wordToInt x))
  shiftL x n = intToWord (shiftL (wordToInt x) n)
  shiftR !x n = intToWord (shifted n (shrUnsigned (wordToInt x) n) 0)
  unsafeShiftL x n = intToWord (shlInt (wordToInt x) n)
  unsafeShiftR x n = intToWord (shrUnsigned (wordToInt x) n)
  rotate x n = intToWord (rotate (wordToInt x) n)
  zeroBits = 0
  bit n = intToWord (bit n)
  testBit x n = testBit (wordToInt x) n
  bitSizeMaybe _ = Just 64
  popCount x = popCountInt (wordToInt x)
  isSigned _ = False

instance FiniteBits Word where
  finiteBitSize _ = 64
  countLeadingZeros x = leadingZeros (wordToInt x)
  countTrailingZeros x = trailingZeros (wordToInt x)

-- | Whether an Int can stand for the number in a shift by this distance, which saves a call of the machine.
shiftsAsInt :: Integer -> Int -> Bool
shiftsAsInt !x distance = isSmall x && unsignedAtMost distance 62
{-# INLINE shiftsAsInt #-}

instance Bits Integer where
  x .&. y = andInteger x y
  x .|. y = orInteger x y
  xor x y = xorInteger x y
  complement x = -1 - x
  shiftL x n
    | shiftsAsInt x n, y <- shlInt (integerToInt x) n, shrInt y n == integerToInt x = intToInteger y
    | otherwise = shlInteger x n
  shiftR x n = if shiftsAsInt x n then intToInteger (shrInt (integerToInt x) n) else shrInteger x n
  rotate x n = shift x n
  zeroBits = 0
  bit n = if unsignedAtMost n 62 then intToInteger (shlInt 1 n) else shlInteger 1 n
  testBit x n = if unsignedAtMost n 63 then andInt (shrInt (integerToInt x) n) 1 /= 0 else testBitInteger x n
  bitSizeMaybe _ = Nothing
  bitSize _ = errorWithoutStackTrace "Data.Bits.bitSize(Integer)"
  popCount !x
    | x < 0 = negate (popCountInteger x)
    | isSmall x = popCountInt (integerToInt x)
    | otherwise = popCountInteger x
  isSigned _ = True

instance Bits Bool where
  x .&. y = x && y
  x .|. y = x || y
  xor x y = x /= y
  complement x = not x
  shift x n = n == 0 && x
  rotate x _ = x
  bit n = n == 0
  testBit x n = n == 0 && x
  bitSizeMaybe _ = Just 1
  popCount x = fromEnum x
  isSigned _ = False

instance FiniteBits Bool where
  finiteBitSize _ = 1

infixl 8 .<<., .>>., !<<., !>>.
infixl 6 .^.

(.^.) :: Bits a => a -> a -> a
(.^.) = xor

(.<<.), (.>>.), (!<<.), (!>>.) :: Bits a => a -> Int -> a
(.<<.) = shiftL
(.>>.) = shiftR
(!<<.) = unsafeShiftL
(!>>.) = unsafeShiftR

oneBits :: FiniteBits a => a
oneBits = complement zeroBits

-- Monoids of bits

newtype And a = And { getAnd :: a }
  deriving stock (Read, Show)
  deriving newtype (Eq, Bounded, Enum, Bits, FiniteBits)

newtype Ior a = Ior { getIor :: a }
  deriving stock (Read, Show)
  deriving newtype (Eq, Bounded, Enum, Bits, FiniteBits)

newtype Xor a = Xor { getXor :: a }
  deriving stock (Read, Show)
  deriving newtype (Eq, Bounded, Enum, Bits, FiniteBits)

newtype Iff a = Iff { getIff :: a }
  deriving stock (Read, Show)
  deriving newtype (Eq, Bounded, Enum, Bits, FiniteBits)

instance Bits a => Semigroup (And a) where (<>) = (.&.)
instance Bits a => Semigroup (Ior a) where (<>) = (.|.)
instance Bits a => Semigroup (Xor a) where (<>) = xor
instance FiniteBits a => Semigroup (Iff a) where a <> b = complement (xor a b)
instance FiniteBits a => Monoid (And a) where mempty = oneBits
instance Bits a => Monoid (Ior a) where mempty = zeroBits
instance Bits a => Monoid (Xor a) where mempty = zeroBits
instance FiniteBits a => Monoid (Iff a) where mempty = oneBits
