{-# LANGUAGE RecordWildCards, StrictData #-}
-- | Numeric, Data.Ratio, Data.Complex, Data.Fixed and Data.Word.
module Main (main) where

import Data.Char (digitToInt, intToDigit, isOctDigit)
import Data.Complex
import Data.Fixed
import Data.Ratio
import Data.Word
import Harness
import Numeric

data In = In { n :: Int, x :: Double, z :: Complex Double, ratio :: Rational, money :: Centi, digits, decimals :: String }

main :: IO ()
main = measure (\size -> return (map (input size) (spread size))) cases

input :: Int -> Int -> In
input size i = In {..}
  where
    n = i * size + 1
    x = fromIntegral n / 7
    z = x :+ 3
    ratio = toInteger n % 7
    money = fromIntegral n / 8
    digits = force (showOct n " rest")
    decimals = force (show n ++ ".25")

cases :: [Case In]
cases =
  [ "showInt" =: \In{..} -> showInt n ""
  , "showHex" =: \In{..} -> showHex n ""
  , "showOct" =: \In{..} -> showOct n ""
  , "showIntAtBase" =: \In{..} -> showIntAtBase 2 intToDigit n ""
  , "showSigned" =: \In{..} -> showSigned showInt 7 (negate n) ""
  , "showFloat" =: \In{..} -> showFloat x ""
  , "showEFloat" =: \In{..} -> showEFloat (Just 3) x ""
  , "showFFloat" =: \In{..} -> showFFloat (Just 3) x ""
  , "showGFloat" =: \In{..} -> showGFloat (Just 3) x ""
  , "showFFloatAlt" =: \In{..} -> showFFloatAlt (Just 3) x ""
  , "showGFloatAlt" =: \In{..} -> showGFloatAlt (Just 3) x ""
  , "showHFloat" =: \In{..} -> showHFloat x ""
  , "floatToDigits" =: \In{..} -> floatToDigits 10 x
  , "fromRat" =: \In{..} -> fromRat ratio :: Double
  , "lexDigits" =: \In{..} -> lexDigits digits
  , "readDec" =: \In{..} -> readDec digits :: [(Int, String)]
  , "readHex" =: \In{..} -> readHex digits :: [(Int, String)]
  , "readOct" =: \In{..} -> readOct digits :: [(Int, String)]
  , "readInt" =: \In{..} -> readInt 8 isOctDigit digitToInt digits :: [(Int, String)]
  , "readSigned" =: \In{..} -> readSigned readDec digits :: [(Int, String)]
  , "readFloat" =: \In{..} -> readFloat decimals :: [(Double, String)]
  , "%" =: \In{..} -> toInteger n % 360
  , "numerator" =: \In{..} -> numerator ratio
  , "denominator" =: \In{..} -> denominator ratio
  , "approxRational" =: \In{..} -> approxRational x 0.001
  , "realPart" =: \In{..} -> realPart z
  , "imagPart" =: \In{..} -> imagPart z
  , "conjugate" =: \In{..} -> conjugate z
  , "magnitude" =: \In{..} -> magnitude z
  , "phase" =: \In{..} -> phase z
  , "polar" =: \In{..} -> polar z
  , "mkPolar" =: \In{..} -> mkPolar x 2
  , "cis" =: \In{..} -> cis x
  , "* of Complex" =: \In{..} -> z * z
  , "/ of Complex" =: \In{..} -> z / conjugate z
  , "sqrt of Complex" =: \In{..} -> sqrt z
  , "div'" =: \In{..} -> div' x 3 :: Int
  , "mod'" =: \In{..} -> mod' x 3
  , "divMod'" =: \In{..} -> divMod' x 3 :: (Int, Double)
  , "resolution" =: \In{..} -> resolution money
  , "showFixed" =: \In{..} -> showFixed True money
  , "byteSwap16" =: \In{..} -> byteSwap16 (fromIntegral n)
  , "byteSwap32" =: \In{..} -> byteSwap32 (fromIntegral n)
  , "byteSwap64" =: \In{..} -> byteSwap64 (fromIntegral n)
  , "bitReverse8" =: \In{..} -> bitReverse8 (fromIntegral n)
  , "bitReverse16" =: \In{..} -> bitReverse16 (fromIntegral n)
  , "bitReverse32" =: \In{..} -> bitReverse32 (fromIntegral n)
  , "bitReverse64" =: \In{..} -> bitReverse64 (fromIntegral n)
  ]
