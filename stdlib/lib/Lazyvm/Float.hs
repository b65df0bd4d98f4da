{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | The Floating and RealFloat classes, and Double and Float as numbers.
--
-- A Float is a machine float that single precision can hold. Arithmetic and square roots are done at
-- double precision and then narrowed, which gives the exact IEEE result.
module Lazyvm.Float
  ( Floating (..), RealFloat (..), fromRat, floatToDouble, doubleToFloat, narrowed, floorDouble, ceilDouble, roundDouble
  ) where

import Lazyvm.Base
import Lazyvm.Enum
import Lazyvm.Real

infixr 8 **

foreign import fleet "identity" floatToDouble :: Float -> Double
foreign import prim "float.narrow" doubleToFloat :: Double -> Float
foreign import prim "int.to_float" intToDouble :: Int -> Double
foreign import prim "word.to_float" wordToDouble :: Word -> Double
foreign import prim "integer.to_float" nearestDouble :: Integer -> Double
foreign import prim "float.encode" encodeNearest :: Integer -> Int -> Double
foreign import prim "float.to_bits" doubleBits :: Double -> Int
foreign import prim "float.from_bits" bitsDouble :: Int -> Double
foreign import prim "float.add" addDouble :: Double -> Double -> Double
foreign import prim "float.sub" subDouble :: Double -> Double -> Double
foreign import prim "float.mul" mulDouble :: Double -> Double -> Double
foreign import prim "float.div" divDouble :: Double -> Double -> Double
foreign import prim "float.pow" powDouble :: Double -> Double -> Double
foreign import prim "float.eq" eqDouble :: Double -> Double -> Bool
foreign import prim "float.ne" neDouble :: Double -> Double -> Bool
foreign import prim "float.lt" ltDouble :: Double -> Double -> Bool
foreign import prim "float.le" leDouble :: Double -> Double -> Bool
foreign import prim "float.gt" gtDouble :: Double -> Double -> Bool
foreign import prim "float.ge" geDouble :: Double -> Double -> Bool
foreign import prim "float.neg" negDouble :: Double -> Double
foreign import prim "float.abs" absDouble :: Double -> Double
foreign import prim "float.floor" floorDouble :: Double -> Double
foreign import prim "float.ceil" ceilDouble :: Double -> Double
foreign import prim "float.round" roundDouble :: Double -> Double
foreign import prim "float.exp" expDouble :: Double -> Double
foreign import prim "float.log" logDouble :: Double -> Double
foreign import prim "float.sqrt" sqrtDouble :: Double -> Double
foreign import prim "float.sin" sinDouble :: Double -> Double
foreign import prim "float.cos" cosDouble :: Double -> Double
foreign import prim "float.tan" tanDouble :: Double -> Double
foreign import prim "float.asin" asinDouble :: Double -> Double
foreign import prim "float.acos" acosDouble :: Double -> Double
foreign import prim "float.atan" atanDouble :: Double -> Double
foreign import prim "float.sinh" sinhDouble :: Double -> Double
foreign import prim "float.cosh" coshDouble :: Double -> Double
foreign import prim "float.tanh" tanhDouble :: Double -> Double
foreign import prim "float.asinh" asinhDouble :: Double -> Double
foreign import prim "float.acosh" acoshDouble :: Double -> Double
foreign import prim "float.atanh" atanhDouble :: Double -> Double
foreign import prim "float.log1p" log1pDouble :: Double -> Double
foreign import prim "float.expm1" expm1Double :: Double -> Double
foreign import prim "float.pow32" powFloat :: Float -> Float -> Float
foreign import prim "float.exp32" expFloat :: Float -> Float
foreign import prim "float.expm132" expm1Float :: Float -> Float
foreign import prim "float.log32" logFloat :: Float -> Float
foreign import prim "float.log1p32" log1pFloat :: Float -> Float
foreign import prim "float.sin32" sinFloat :: Float -> Float
foreign import prim "float.cos32" cosFloat :: Float -> Float
foreign import prim "float.tan32" tanFloat :: Float -> Float
foreign import prim "float.asin32" asinFloat :: Float -> Float
foreign import prim "float.acos32" acosFloat :: Float -> Float
foreign import prim "float.atan32" atanFloat :: Float -> Float
foreign import prim "float.sinh32" sinhFloat :: Float -> Float
foreign import prim "float.cosh32" coshFloat :: Float -> Float
foreign import prim "float.tanh32" tanhFloat :: Float -> Float
foreign import prim "float.asinh32" asinhFloat :: Float -> Float
foreign import prim "float.acosh32" acoshFloat :: Float -> Float
foreign import prim "float.atanh32" atanhFloat :: Float -> Float

class Fractional a => Floating a where
  pi :: a
  exp, log, sqrt, sin, cos, tan, asin, acos, atan :: a -> a
  sinh, cosh, tanh, asinh, acosh, atanh :: a -> a
  log1p, expm1, log1pexp, log1mexp :: a -> a
  (**), logBase :: a -> a -> a

  x ** y = exp (log x * y)
  logBase base x = log x / log base
  sqrt x = x ** 0.5
  tan x = sin x / cos x
  tanh x = sinh x / cosh x
  log1p x = log (1 + x)
  expm1 x = exp x - 1
  log1pexp x = log1p (exp x)
  log1mexp x = log1p (negate (exp x))

class (RealFrac a, Floating a) => RealFloat a where
  floatRadix :: a -> Integer
  floatDigits :: a -> Int
  floatRange :: a -> (Int, Int)
  decodeFloat :: a -> (Integer, Int)
  encodeFloat :: Integer -> Int -> a
  exponent :: a -> Int
  significand :: a -> a
  scaleFloat :: Int -> a -> a
  isNaN, isInfinite, isDenormalized, isNegativeZero, isIEEE :: a -> Bool
  atan2 :: a -> a -> a

  exponent x = case decodeFloat x of (m, e) -> if m == 0 then 0 else e + floatDigits x
  significand x = encodeFloat (fst (decodeFloat x)) (negate (floatDigits x))
  scaleFloat k x
    | k == 0 || x == 0 || isNaN x || isInfinite x = x
    | otherwise = case (decodeFloat x, floatRange x) of
        ((m, e), (low, high)) ->
          let reach = high - low + 4 * floatDigits x
          in encodeFloat m (e + max (negate reach) (min reach k))
  atan2 y x
    | x > 0 = atan (y / x)
    | isNaN x || isNaN y = x + y
    | y < 0 || isNegativeZero y = negate (atan2 (negate y) x)
    | y > 0 = if x == 0 then pi / 2 else pi + atan (y / x)
    | x < 0 || isNegativeZero x = pi
    | otherwise = y

-- Conversions

-- | Like GHC, rounds a number that fits an Int and cuts off the low bits of a larger one.
integerToDouble :: Integer -> Double
integerToDouble n = let !x = nearestDouble n in if absDouble x < 9.0e18 then x else encodeLarge n 0
{-# INLINE integerToDouble #-}

encodeDouble :: Integer -> Int -> Double
encodeDouble m e
  | absDouble x < 9007199254740992 && e >= negate 1022 && e <= 1023 = x * powerOfTwo e
  | otherwise = encodeLarge m e
  where !x = nearestDouble m

-- | For the exponent of a normal number.
powerOfTwo :: Int -> Double
powerOfTwo e = bitsDouble (shlInt (e + 1023) 52)

encodeLarge :: Integer -> Int -> Double
encodeLarge m e
  | bitLength m < 64 = encodeNearest m e
  | otherwise = encodeNearest (signum m * shrInteger (abs m) excess) (min e 0x100000000 + excess)
  where excess = bitLength m - 53
{-# NOINLINE encodeLarge #-}

-- | The float nearest to a ratio, ties to even. A zero denominator gives an infinity or a NaN.
fromRat :: RealFloat a => Rational -> a
fromRat (n :% d)
  | d == 0 = fromInteger (signum n) / 0
  | n == 0 = 0
  | n < 0 = negate (fromRat (negate n :% d))
  | otherwise = result
  where
    result = encodeFloat rounded e
    digits = floatDigits result
    guess = bitLength n - bitLength d
    magnitude = case scaled guess of (top, bottom) -> if top >= bottom then guess + 1 else guess
    e = max magnitude (fst (floatRange result)) - digits
    scaled k = if k >= 0 then (n, shlInteger d k) else (shlInteger n (negate k), d)
    rounded = case scaled e of
      (top, bottom) -> case quotRem top bottom of
        (q, r) -> case compare (r + r) bottom of
          LT -> q
          EQ | even q -> q
          _ -> q + 1
{-# NOINLINE fromRat #-}

-- | When both parts are below the limit they are exact as floats, and one division is exact too.
-- That case folds to a constant for a literal.
ratioToFloat :: RealFloat a => Double -> (Double -> a) -> Rational -> a
ratioToFloat limit narrow ratio@(n :% d)
  | absDouble top < limit && bottom < limit = narrow (top / bottom)
  | otherwise = fromRat ratio
  where
    !top = nearestDouble n
    !bottom = nearestDouble d
{-# INLINE ratioToFloat #-}

-- Double

instance Eq Double where
  x == y = eqDouble x y
  x /= y = neDouble x y

instance Ord Double where
  compare x y
    | ltDouble x y = LT
    | eqDouble x y = EQ
    | otherwise = GT
  x < y = ltDouble x y
  x <= y = leDouble x y
  x > y = gtDouble x y
  x >= y = geDouble x y
  max x y = if leDouble x y then y else x
  min x y = if leDouble x y then x else y

instance Num Double where
  x + y = addDouble x y
  x - y = subDouble x y
  x * y = mulDouble x y
  negate x = negDouble x
  abs x = absDouble x
  signum x
    | x > 0 = 1
    | x < 0 = negDouble 1
    | otherwise = x
  fromInteger n = integerToDouble n
  {-# INLINE fromInteger #-}
  fromInt n = intToDouble n
  fromWord n = wordToDouble n

instance Real Double where
  toRational x = fromDouble x
  toFractional x = fromDouble x

instance Fractional Double where
  x / y = divDouble x y
  recip x = divDouble 1 x
  fromRational ratio = ratioToFloat 9007199254740992 id ratio
  {-# INLINE fromRational #-}
  fromDouble x = x

instance RealFrac Double where
  properFraction x = (truncateDouble x, fractionalPart x)
  truncate x = truncateDouble x
  round x = truncateDouble (roundDouble x)
  ceiling x = truncateDouble (ceilDouble x)
  floor x = truncateDouble (floorDouble x)

fractionalPart :: Double -> Double
fractionalPart x
  | absDouble x < 4503599627370496 = x - intToDouble (truncateDouble x) + 0
  | otherwise = 0

instance Floating Double where
  pi = 3.141592653589793
  x ** y = powDouble x y
  exp x = expDouble x
  log x = logDouble x
  sqrt x = sqrtDouble x
  sin x = sinDouble x
  cos x = cosDouble x
  tan x = tanDouble x
  asin x = asinDouble x
  acos x = acosDouble x
  atan x = atanDouble x
  sinh x = sinhDouble x
  cosh x = coshDouble x
  tanh x = tanhDouble x
  asinh x = asinhDouble x
  acosh x = acoshDouble x
  atanh x = atanhDouble x
  log1p x = log1pDouble x
  expm1 x = expm1Double x
  log1pexp x = softPlus x
  log1mexp x = logOfComplement x

softPlus, logOfComplement :: (Ord a, Floating a) => a -> a
softPlus x
  | x <= 18 = log1p (exp x)
  | x <= 100 = x + exp (negate x)
  | otherwise = x
logOfComplement x = if x > negate (log 2) then log (negate (expm1 x)) else log1p (negate (exp x))
{-# INLINE softPlus #-}
{-# INLINE logOfComplement #-}

instance RealFloat Double where
  floatRadix _ = 2
  floatDigits _ = 53
  floatRange _ = (negate 1021, 1024)
  decodeFloat x = case decodeDouble x of (m, e) -> (intToInteger m, e)
  encodeFloat m e = encodeDouble m e
  isNaN x = neDouble x x
  isInfinite x = absDouble x > 1.7976931348623157e308
  isDenormalized x = x /= 0 && absDouble x < 2.2250738585072014e-308
  isNegativeZero x = doubleBits x == minBound
  isIEEE _ = True

instance Enum Double where
  succ x = x + 1
  pred x = x - 1
  toEnum n = fromInt n
  fromEnum x = truncate x
  enumFrom x = numericEnumFrom x
  enumFromThen x y = numericEnumFromThen x y
  enumFromTo x z = numericEnumFromTo x z
  {-# INLINE enumFromTo #-}
  enumFromThenTo x y z = numericEnumFromThenTo x y z

-- Float

narrowed :: (Double -> Double) -> Float -> Float
narrowed f x = doubleToFloat (f (floatToDouble x))
{-# INLINE narrowed #-}

widened :: (Double -> Double -> a) -> Float -> Float -> a
widened f x y = f (floatToDouble x) (floatToDouble y)
{-# INLINE widened #-}

instance Eq Float where
  x == y = widened eqDouble x y
  x /= y = widened neDouble x y

instance Ord Float where
  compare x y = widened compare x y
  x < y = widened ltDouble x y
  x <= y = widened leDouble x y
  x > y = widened gtDouble x y
  x >= y = widened geDouble x y

instance Num Float where
  x + y = doubleToFloat (widened addDouble x y)
  x - y = doubleToFloat (widened subDouble x y)
  x * y = doubleToFloat (widened mulDouble x y)
  negate x = narrowed negDouble x
  abs x = narrowed absDouble x
  signum x = narrowed signum x
  fromInteger n = doubleToFloat (integerToDouble n)
  {-# INLINE fromInteger #-}
  fromInt n = doubleToFloat (intToDouble n)
  fromWord n = doubleToFloat (wordToDouble n)

instance Real Float where
  toRational x = case decodeFloat x of (m, e) -> fromDouble (encodeDouble m e)
  toFractional x = fromDouble (floatToDouble x)

instance Fractional Float where
  x / y = doubleToFloat (widened divDouble x y)
  recip x = narrowed recip x
  fromRational ratio = ratioToFloat 16777216 doubleToFloat ratio
  {-# INLINE fromRational #-}
  fromDouble x = doubleToFloat x

instance RealFrac Float where
  properFraction x = (truncate x, narrowed fractionalPart x)
  truncate x = truncate (floatToDouble x)
  round x = round (floatToDouble x)
  ceiling x = ceiling (floatToDouble x)
  floor x = floor (floatToDouble x)

instance Floating Float where
  pi = 3.1415927
  x ** y = powFloat x y
  exp x = expFloat x
  log x = logFloat x
  sqrt x = narrowed sqrtDouble x
  sin x = sinFloat x
  cos x = cosFloat x
  tan x = tanFloat x
  asin x = asinFloat x
  acos x = acosFloat x
  atan x = atanFloat x
  sinh x = sinhFloat x
  cosh x = coshFloat x
  tanh x = tanhFloat x
  asinh x = asinhFloat x
  acosh x = acoshFloat x
  atanh x = atanhFloat x
  log1p x = log1pFloat x
  expm1 x = expm1Float x
  log1pexp x = softPlus x
  log1mexp x = logOfComplement x

instance RealFloat Float where
  floatRadix _ = 2
  floatDigits _ = 24
  floatRange _ = (negate 125, 128)
  decodeFloat x = case decodeDouble (floatToDouble x) of
    (0, _) -> (0, 0)
    (m, e) -> (intToInteger (shrInt m 29), min (e + 29) 105)
  encodeFloat m e = doubleToFloat (encodeDouble m e)
  isNaN x = x /= x
  isInfinite x = isInfinite (floatToDouble x)
  isDenormalized x = x /= 0 && abs x < 1.17549435e-38
  isNegativeZero x = isNegativeZero (floatToDouble x)
  isIEEE _ = True

instance Enum Float where
  succ x = x + 1
  pred x = x - 1
  toEnum n = fromInt n
  fromEnum x = truncate x
  enumFrom x = numericEnumFrom x
  enumFromThen x y = numericEnumFromThen x y
  enumFromTo x z = numericEnumFromTo x z
  {-# INLINE enumFromTo #-}
  enumFromThenTo x y z = numericEnumFromThenTo x y z
