{-# LANGUAGE CPP, RecordWildCards, StrictData #-}
-- | The number classes at the fractional type NUMBER. FLOATING is defined if it has floating point.
module Main (main) where

import Data.Fixed (Micro)
import Harness
import Numeric

-- | 'x' is up to the size, and 'unit' lies between 0 and 1.
data In = In { x, y, unit :: NUMBER, power :: Int, whole :: Integer, ratio :: Rational, shown :: String }

main :: IO ()
main = measure (\size -> return (map (input size) (spread size))) cases

input :: Int -> Int -> In
input size i = In {..}
  where
    x = fromIntegral (7 * i + 8) / 7
    y = fromIntegral (i `mod` 13 + 1) / 3
    unit = fromIntegral (i + 1) / fromIntegral (size + 2)
    power = i `mod` 5
    whole = toInteger i
    ratio = toRational (i + 1) / 7
    shown = force (show x)

cases :: [Case In]
cases =
  [ "+" =: \In{..} -> x + y
  , "-" =: \In{..} -> x - y
  , "*" =: \In{..} -> x * y
  , "/" =: \In{..} -> x / y
  , "negate" =: \In{..} -> negate x
  , "abs" =: \In{..} -> abs x
  , "signum" =: \In{..} -> signum x
  , "recip" =: \In{..} -> recip x
  , "fromInteger" =: \In{..} -> fromInteger whole :: NUMBER
  , "fromRational" =: \In{..} -> fromRational ratio :: NUMBER
  , "toRational" =: \In{..} -> toRational x
  , "realToFrac" =: \In{..} -> realToFrac x :: Double
  , "^" =: \In{..} -> x ^ power
  , "^^" =: \In{..} -> y ^^ negate power
  , "properFraction" =: \In{..} -> properFraction x :: (Int, NUMBER)
  , "truncate" =: \In{..} -> truncate x :: Int
  , "round" =: \In{..} -> round x :: Int
  , "ceiling" =: \In{..} -> ceiling x :: Int
  , "floor" =: \In{..} -> floor x :: Int
  , "floor to Integer" =: \In{..} -> floor x :: Integer
  , "==" =: \In{..} -> x == y
  , "compare" =: \In{..} -> compare x y
  , "enumFromThenTo" =: \In{..} -> [y, y + 1 .. y + 20]
  , "show" =: \In{..} -> show x
  , "read" =: \In{..} -> read shown :: NUMBER
#ifdef FLOATING
  , "pi" =: \In{..} -> pi * x
  , "exp" =: \In{..} -> exp y
  , "log" =: \In{..} -> log x
  , "sqrt" =: \In{..} -> sqrt x
  , "**" =: \In{..} -> x ** y
  , "logBase" =: \In{..} -> logBase x y
  , "sin" =: \In{..} -> sin x
  , "cos" =: \In{..} -> cos x
  , "tan" =: \In{..} -> tan x
  , "asin" =: \In{..} -> asin unit
  , "acos" =: \In{..} -> acos unit
  , "atan" =: \In{..} -> atan x
  , "sinh" =: \In{..} -> sinh y
  , "cosh" =: \In{..} -> cosh y
  , "tanh" =: \In{..} -> tanh y
  , "asinh" =: \In{..} -> asinh x
  , "acosh" =: \In{..} -> acosh x
  , "atanh" =: \In{..} -> atanh unit
  , "log1p" =: \In{..} -> log1p unit
  , "expm1" =: \In{..} -> expm1 unit
  , "log1pexp" =: \In{..} -> log1pexp y
  , "log1mexp" =: \In{..} -> log1mexp (negate y)
  , "atan2" =: \In{..} -> atan2 y x
  , "floatRadix" =: \In{..} -> floatRadix x
  , "floatDigits" =: \In{..} -> floatDigits x
  , "floatRange" =: \In{..} -> floatRange x
  , "decodeFloat" =: \In{..} -> decodeFloat x
  , "encodeFloat" =: \In{..} -> encodeFloat whole power :: NUMBER
  , "exponent" =: \In{..} -> exponent x
  , "significand" =: \In{..} -> significand x
  , "scaleFloat" =: \In{..} -> scaleFloat power x
  , "isNaN" =: \In{..} -> isNaN x
  , "isInfinite" =: \In{..} -> isInfinite x
  , "isDenormalized" =: \In{..} -> isDenormalized x
  , "isNegativeZero" =: \In{..} -> isNegativeZero x
  , "isIEEE" =: \In{..} -> isIEEE x
#endif
  ]
