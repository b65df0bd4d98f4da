{-# LANGUAGE MagicHash #-}
-- | Direct conversions between floats, integers and bit patterns.
module GHC.Float
  ( Float, Double, Floating (..), RealFloat (..), fromRat, floatToDigits, showFloat, FFFormat (..), formatRealFloat
  , float2Double, double2Float, int2Double, int2Float, double2Int, float2Int, word2Double, word2Float
  , truncateDouble, roundDouble, floorDouble, ceilingDouble, truncateFloat, roundFloat, floorFloat, ceilingFloat
  , castWord32ToFloat, castFloatToWord32, castWord64ToDouble, castDoubleToWord64
  , {-# YIELDING #-}, Float (F#), Double (D#), formatRealFloatAlt, roundTo, showSignedFloat
  ) where

import Lazyvm.Float (doubleToFloat, floatToDouble)
import Lazyvm.Float.Show (FloatFormat (..), formatFloat, roundDigits)
import Lazyvm.Sized (Word32, Word64)
import Lazyvm.Unboxed (Double (D#), Float (F#))
import Numeric

foreign import prim "float.to_int" double2Int :: Double -> Int
foreign import prim "float.to_int" float2Int :: Float -> Int
foreign import prim "float.from_bits32" castWord32ToFloat :: Word32 -> Float
foreign import prim "float.to_bits32" castFloatToWord32 :: Float -> Word32
foreign import prim "float.from_bits" castWord64ToDouble :: Word64 -> Double
foreign import prim "float.to_bits" castDoubleToWord64 :: Double -> Word64

float2Double :: Float -> Double
float2Double x = floatToDouble x

double2Float :: Double -> Float
double2Float x = doubleToFloat x

int2Double :: Int -> Double
int2Double n = fromIntegral n

int2Float :: Int -> Float
int2Float n = roundedOnce (toInteger n)

word2Double :: Word -> Double
word2Double n = fromIntegral n

word2Float :: Word -> Float
word2Float n = roundedOnce (toInteger n)

-- | 'fromInteger' rounds to a Double first, which is exact only for so many bits.
roundedOnce :: Integer -> Float
roundedOnce n = if abs n < 9007199254740992 then fromInteger n else fromRational (toRational n)
{-# INLINE roundedOnce #-}

truncateDouble, roundDouble, floorDouble, ceilingDouble :: Integral b => Double -> b
truncateDouble x = truncate x
roundDouble x = round x
floorDouble x = floor x
ceilingDouble x = ceiling x

truncateFloat, roundFloat, floorFloat, ceilingFloat :: Integral b => Float -> b
truncateFloat x = truncate x
roundFloat x = round x
floorFloat x = floor x
ceilingFloat x = ceiling x

data FFFormat = FFExponent | FFFixed | FFGeneric

formatRealFloat :: RealFloat a => FFFormat -> Maybe Int -> a -> String
formatRealFloat format decimals x = formatRealFloatAlt format decimals False x

-- | The flag keeps a point that no digit follows.
formatRealFloatAlt :: RealFloat a => FFFormat -> Maybe Int -> Bool -> a -> String
formatRealFloatAlt FFExponent = formatFloat Exponent
formatRealFloatAlt FFFixed = formatFloat Fixed
formatRealFloatAlt FFGeneric = formatFloat Generic

-- | Rounds to so many digits of a base. Yields 1 if it has put a carry before them, and otherwise 0.
roundTo :: Int -> Int -> [Int] -> (Int, [Int])
roundTo base count digits = case roundDigits base count digits of
  (True, kept) -> (1, 1 : kept)
  (False, kept) -> (0, kept)

showSignedFloat :: RealFloat a => (a -> ShowS) -> Int -> a -> ShowS
showSignedFloat showPositive d x
  | x < 0 || isNegativeZero x = showParen (d > 6) (showChar '-' . showPositive (negate x))
  | otherwise = showPositive x
