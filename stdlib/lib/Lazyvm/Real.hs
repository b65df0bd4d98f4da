{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | Integral and fractional numbers, and ratios.
module Lazyvm.Real
  ( Real (..), Integral (..), Fractional (..), RealFrac (..)
  , Ratio (..), Rational, (%), reduce, numerator, denominator
  , fromIntegral, realToFrac, even, odd, gcd, lcm, (^), (^^), showSigned
  , numericEnumFrom, numericEnumFromThen, numericEnumFromTo, numericEnumFromThenTo
  , decodeDouble, doubleToInteger, overflowError, divZeroError
  ) where

import Lazyvm.Base
import Lazyvm.Enum
import Lazyvm.List
import Lazyvm.Show

infixr 8 ^, ^^
infixl 7 /, `quot`, `rem`, `div`, `mod`, %, :%

foreign import prim "integer.quot" quotInteger :: Integer -> Integer -> Integer
foreign import prim "integer.rem" remInteger :: Integer -> Integer -> Integer
foreign import prim "integer.div" divInteger :: Integer -> Integer -> Integer
foreign import prim "integer.mod" modInteger :: Integer -> Integer -> Integer
foreign import prim "integer.quot_rem" quotRemInteger :: Integer -> Integer -> (Integer, Integer)
foreign import prim "integer.div_mod" divModInteger :: Integer -> Integer -> (Integer, Integer)
foreign import prim "integer.gcd" gcdInteger :: Integer -> Integer -> Integer
foreign import prim "int.ctz" trailingZeros :: Int -> Int
foreign import prim "int.clz" leadingZeros :: Int -> Int
foreign import prim "float.to_bits" doubleBits :: Double -> Int
foreign import prim "float.to_int" doubleToInt :: Double -> Int

-- | The machine's own exceptions, by their numbers.
divZeroError, overflowError :: a
divZeroError = raise (2 :: Int)
overflowError = raise (3 :: Int)

class (Num a, Ord a) => Real a where
  toRational :: a -> Rational
  -- See Note [Hidden methods].
  toFractional :: Fractional b => a -> b

  toFractional x = fromRational (toRational x)

class (Real a, Enum a) => Integral a where
  quot, rem, div, mod :: a -> a -> a
  quotRem, divMod :: a -> a -> (a, a)
  toInteger :: a -> Integer
  -- See Note [Hidden methods].
  toNum :: Num b => a -> b
  truncateDouble :: Double -> a
  isEven :: a -> Bool
  commonDivisor :: a -> a -> a
  -- | Whether a denominator calls for 'addLarge' and 'multiplyLarge'. A type that can overflow
  -- never says so, since they would change where it does.
  isLarge :: a -> Bool
  -- | A type that can overflow must reduce the ratio again.
  rationalToRatio :: Rational -> Ratio a

  quot x y = fst (quotRem x y)
  rem x y = snd (quotRem x y)
  div x y = fst (divMod x y)
  mod x y = snd (divMod x y)
  divMod x y =
    let (q, r) = quotRem x y
    in if signum r == negate (signum y) then (q - 1, r + y) else (q, r)
  toNum x = fromInteger (toInteger x)
  truncateDouble x = fromInteger (doubleToInteger x)
  isEven x = rem x 2 == 0
  commonDivisor x y = euclid (abs x) (abs y)
  isLarge _ = False
  rationalToRatio (n :% d) = fromInteger n % fromInteger d

euclid :: Integral a => a -> a -> a
euclid x y = if y == 0 then x else euclid y (rem x y)

class Num a => Fractional a where
  {-# MINIMAL fromRational, (recip | (/)) #-}
  (/) :: a -> a -> a
  recip :: a -> a
  fromRational :: Rational -> a
  -- See Note [Hidden methods].
  fromDouble :: Double -> a

  x / y = x * recip y
  recip x = 1 / x
  fromDouble x = fromRational (doubleToRational x)

class (Real a, Fractional a) => RealFrac a where
  properFraction :: Integral b => a -> (b, a)
  truncate, round, ceiling, floor :: Integral b => a -> b

  truncate x = fst (properFraction x)
  round x = case compare (abs fraction) 0.5 of
    LT -> whole
    EQ | even whole -> whole
    _ -> if fraction < 0 then whole - 1 else whole + 1
    where (whole, fraction) = properFraction x
  ceiling x = let (whole, fraction) = properFraction x in if fraction > 0 then whole + 1 else whole
  floor x = let (whole, fraction) = properFraction x in if fraction < 0 then whole - 1 else whole

fromIntegral :: (Integral a, Num b) => a -> b
fromIntegral x = toNum x
{-# INLINE fromIntegral #-}

realToFrac :: (Real a, Fractional b) => a -> b
realToFrac x = toFractional x
{-# INLINE realToFrac #-}

even, odd :: Integral a => a -> Bool
even x = isEven x
odd x = not (isEven x)

gcd, lcm :: Integral a => a -> a -> a
gcd x y = commonDivisor x y
lcm x y
  | y == 0 || x == 0 = 0
  | otherwise = abs (quot x (gcd x y) * y)

-- | The test for a square folds away when the exponent is a literal.
(^) :: (Num a, Integral b) => a -> b -> a
x ^ n = if n == 2 then x * x else power x n
{-# INLINE (^) #-}

power :: (Num a, Integral b) => a -> b -> a
power x n
  | n > 0 = powerPositive x n
  | n == 0 = 1
  | otherwise = errorWithoutStackTrace "Negative exponent"

powerPositive :: (Num a, Integral b) => a -> b -> a
powerPositive x n
  | isEven n = powerPositive (x * x) (quot n 2)
  | n == 1 = x
  | otherwise = powerTimes (x * x) (quot n 2) x

powerTimes :: (Num a, Integral b) => a -> b -> a -> a
powerTimes x n acc
  | isEven n = powerTimes (x * x) (quot n 2) acc
  | n == 1 = x * acc
  | otherwise = powerTimes (x * x) (quot n 2) (x * acc)

(^^) :: (Fractional a, Integral b) => a -> b -> a
x ^^ n = if n >= 0 then x ^ n else recip (x ^ negate n)

showSigned :: Real a => (a -> ShowS) -> Int -> a -> ShowS
showSigned showPositive d x
  | x < 0 = showParen (d > 6) (showChar '-' . showPositive (negate x))
  | otherwise = showPositive x

-- Int and Integer

instance Real Int where
  toRational n = intToInteger n :% 1
  toFractional n = fromInt n

instance Integral Int where
  quot x y = quotInt x y
  rem x y = remInt x y
  div x y = divInt x y
  mod x y = modInt x y
  quotRem x y
    | y == -1 && x == minBound = (overflowError, 0)
    | otherwise = let { !q = quotInt x y; !r = x - q * y } in (q, r)
  divMod x y
    | y == -1 && x == minBound = (overflowError, 0)
    | otherwise = let { !q = divInt x y; !r = x - q * y } in (q, r)
  toInteger n = intToInteger n
  toNum n = fromInt n
  truncateDouble x = case doubleToInt x of
    n | n == minBound -> integerToInt (largeDoubleToInteger x)
      | otherwise -> n
  isEven n = andInt n 1 == 0

instance Real Integer where
  toRational n = n :% 1

instance Integral Integer where
  quot x y = quotInteger x y
  rem x y = remInteger x y
  div x y = divInteger x y
  mod x y = modInteger x y
  quotRem x y = quotRemInteger x y
  divMod x y = divModInteger x y
  toInteger n = n
  toNum n = fromInteger n
  truncateDouble x = doubleToInteger x
  isEven n = andInt (integerToInt n) 1 == 0
  commonDivisor x y = gcdInteger x y
  isLarge n = n > 0xFFFFFFF
  rationalToRatio x = x

-- Doubles as exact numbers

-- | A signed mantissa of 53 bits, or 0, and its exponent of two.
decodeDouble :: Double -> (Int, Int)
decodeDouble x
  | biased /= 0 = signed (orInt fraction (shlInt 1 52)) (biased - 1075)
  | fraction == 0 = (0, 0)
  | otherwise = let gap = leadingZeros fraction - 11 in signed (shlInt fraction gap) (negate 1074 - gap)
  where
    !bits = doubleBits x
    !biased = andInt (shrInt bits 52) 0x7FF
    !fraction = andInt bits 0xFFFFFFFFFFFFF
    signed !m !e = if bits < 0 then (negate m, e) else (m, e)

doubleToInteger :: Double -> Integer
doubleToInteger x = case doubleToInt x of
  n | n == minBound -> largeDoubleToInteger x
    | otherwise -> intToInteger n

largeDoubleToInteger :: Double -> Integer
largeDoubleToInteger x = case decodeDouble x of (m, e) -> shlInteger (intToInteger m) e
{-# NOINLINE largeDoubleToInteger #-}

doubleToRational :: Double -> Rational
doubleToRational x = case decodeDouble x of
  (m, e)
    | e >= 0 -> shlInteger (intToInteger m) e :% 1
    | otherwise ->
        let common = min (trailingZeros m) (negate e)
        in intToInteger (shrInt m common) :% shlInteger 1 (negate e - common)

-- Ratios

-- | In lowest terms, with a positive denominator.
data Ratio a = !a :% !a deriving Eq

type Rational = Ratio Integer

(%) :: Integral a => a -> a -> Ratio a
n % d = reduce (n * signum d) (abs d)

reduce :: Integral a => a -> a -> Ratio a
reduce n d
  | d == 0 = raise ZeroDenominator
  | otherwise = let !common = gcd n d in quot n common :% quot d common

-- | This and 'multiplyLarge' cancel common factors before they multiply. So 'gcd' gets numbers of
-- half the length that 'reduce' would give it, and takes linear time if one ratio is small.
addLarge :: Integral a => (a -> a -> a) -> Ratio a -> Ratio a -> Ratio a
addLarge plus (a :% b) (c :% d)
  | common == 1 = plus (a * d) (c * b) :% (b * d)
  | otherwise =
      let !b' = quot b common
          !n = plus (a * quot d common) (c * b')
          !rest = gcd n common
      in quot n rest :% (b' * quot d rest)
  where !common = gcd b d

multiplyLarge :: Integral a => Ratio a -> Ratio a -> Ratio a
multiplyLarge (a :% b) (c :% d) =
  let { !ad = gcd a d; !cb = gcd c b } in (quot a ad * quot c cb) :% (quot b cb * quot d ad)

numerator, denominator :: Ratio a -> a
numerator (n :% _) = n
denominator (_ :% d) = d

instance Integral a => Ord (Ratio a) where
  compare (a :% b) (c :% d) = compare (a * d) (c * b)
  (a :% b) < (c :% d) = a * d < c * b
  (a :% b) <= (c :% d) = a * d <= c * b

instance Integral a => Num (Ratio a) where
  x@(a :% b) + y@(c :% d)
    | isLarge b || isLarge d = addLarge (+) x y
    | otherwise = reduce (a * d + c * b) (b * d)
  x@(a :% b) - y@(c :% d)
    | isLarge b || isLarge d = addLarge (-) x y
    | otherwise = reduce (a * d - c * b) (b * d)
  x@(a :% b) * y@(c :% d)
    | isLarge b || isLarge d = multiplyLarge x y
    | otherwise = reduce (a * c) (b * d)
  negate (n :% d) = negate n :% d
  abs (n :% d) = abs n :% d
  signum (n :% _) = signum n :% 1
  fromInteger n = fromInteger n :% 1

instance Integral a => Fractional (Ratio a) where
  x@(a :% b) / y@(c :% d)
    | isLarge b || isLarge d = multiplyLarge x (recip y)
    | otherwise = (a * d) % (b * c)
  recip (n :% d)
    | n == 0 = raise ZeroDenominator
    | n < 0 = negate d :% negate n
    | otherwise = d :% n
  fromRational x = rationalToRatio x

instance Integral a => Real (Ratio a) where
  toRational (n :% d) = toInteger n :% toInteger d

instance Integral a => RealFrac (Ratio a) where
  properFraction (n :% d) = let (q, r) = quotRem n d in (fromIntegral q, r :% d)
  floor (n :% d) = fromIntegral (div n d)

instance Show a => Show (Ratio a) where
  showsPrec p (n :% d) = showParen (p > 7) (showsPrec 8 n . showString " % " . showsPrec 8 d)

instance Integral a => Enum (Ratio a) where
  succ x = x + 1
  pred x = x - 1
  toEnum n = fromInt n :% 1
  fromEnum x = integerToInt (truncate x)
  enumFrom x = numericEnumFrom x
  enumFromThen x y = numericEnumFromThen x y
  enumFromTo x z = numericEnumFromTo x z
  enumFromThenTo x y z = numericEnumFromThenTo x y z

-- Enumerations of fractions. Each element is computed from the first, so errors do not add up.

numericEnumFrom :: Fractional a => a -> [a]
numericEnumFrom from = build (\c _ -> let go !k = let !x = from + k in c x (go (k + 1)) in go 0)
{-# INLINE numericEnumFrom #-}

numericEnumFromThen :: Fractional a => a -> a -> [a]
numericEnumFromThen from next = build (\c _ ->
  let !step = next - from
      go !k = let !x = from + k * step in c x (go (k + 1))
  in go 0)
{-# INLINE numericEnumFromThen #-}

numericEnumFromTo :: (Ord a, Fractional a) => a -> a -> [a]
numericEnumFromTo from to = let !limit = to + 1 / 2 in takeWhile (<= limit) (numericEnumFrom from)
{-# INLINE numericEnumFromTo #-}

numericEnumFromThenTo :: (Ord a, Fractional a) => a -> a -> a -> [a]
numericEnumFromThenTo from next to = takeWhile within (numericEnumFromThen from next)
  where
    !limit = to + (next - from) / 2
    within x = if next >= from then x <= limit else x >= limit
{-# INLINE numericEnumFromThenTo #-}
