-- | Numbers to and from text.
module Numeric
  ( showSigned, showIntAtBase, showInt, showHex, showOct
  , showEFloat, showFFloat, showGFloat, showFFloatAlt, showGFloatAlt, showFloat, showHFloat, floatToDigits
  , readSigned, readInt, readDec, readOct, readHex, readFloat, lexDigits, fromRat, Floating (..)
  , {-# YIELDING #-}, showBin, readBin
  ) where

import Lazyvm.Char (intToDigit)
import Lazyvm.Float (Floating (..), fromRat)
import Lazyvm.Float.Show
import Lazyvm.Read (lexDigits)
import Lazyvm.Read.Scan (Lexeme (..), numberToRational, readsLexeme)
import Lazyvm.Real (showSigned)
import Text.ParserCombinators.ReadP (readP_to_S)
import Text.Read.Lex (readBinP, readDecP, readHexP, readIntP, readOctP)

showInt :: Integral a => a -> ShowS
showInt n
  | n < 0 = errorWithoutStackTrace "Numeric.showInt: can't show negative numbers"
  | otherwise = shows (toInteger n)

showIntAtBase :: (Integral a, Show a) => a -> (Int -> Char) -> a -> ShowS
showIntAtBase base digit number rest
  | base <= 1 = refuse "unsupported base " base
  | number < 0 = refuse "negative number " number
  | otherwise = go number rest
  where
    refuse what x = errorWithoutStackTrace ("Numeric.showIntAtBase: applied to " ++ what ++ show x)
    go n text = case quotRem n base of
      (high, low) -> let c = digit (fromIntegral low) in c `seq` if high == 0 then c : text else go high (c : text)

showHex, showOct :: (Integral a, Show a) => a -> ShowS
showHex n rest = showIntAtBase 16 intToDigit n rest
showOct n rest = showIntAtBase 8 intToDigit n rest

showEFloat, showFFloat, showGFloat, showFFloatAlt, showGFloatAlt :: RealFloat a => Maybe Int -> a -> ShowS
showEFloat decimals x = showString (formatFloat Exponent decimals False x)
showFFloat decimals x = showString (formatFloat Fixed decimals False x)
showGFloat decimals x = showString (formatFloat Generic decimals False x)
showFFloatAlt decimals x = showString (formatFloat Fixed decimals True x)
showGFloatAlt decimals x = showString (formatFloat Generic decimals True x)

showHFloat :: RealFloat a => a -> ShowS
showHFloat x
  | isNaN x = showString "NaN"
  | x < 0 || isNegativeZero x = showChar '-' . showHFloat (negate x)
  | isInfinite x = showString "Infinity"
  | x == 0 = showString "0x0p+0"
  | otherwise = case floatToDigits 2 x of
      (bits, e) -> showString "0x1" . fraction (hexDigits (drop 1 bits)) . showChar 'p' . shows (e - 1)
  where
    fraction digits = if all (== '0') digits then id else showChar '.' . showString digits
    hexDigits [] = []
    hexDigits bits = intToDigit (sum (zipWith (*) [8, 4, 2, 1] bits)) : hexDigits (drop 4 bits)

readInt :: Num a => a -> (Char -> Bool) -> (Char -> Int) -> ReadS a
readInt base isValid value = readP_to_S (readIntP base isValid value)

readDec, readOct, readHex :: (Eq a, Num a) => ReadS a
readDec = readP_to_S readDecP
readOct = readP_to_S readOctP
readHex = readP_to_S readHexP

readFloat :: RealFrac a => ReadS a
readFloat input = [(fromRational (numberToRational n), rest) | (Number n, rest) <- readsLexeme input]

readSigned :: Real a => ReadS a -> ReadS a
readSigned readPositive = readParen False (\input -> positive input ++ negative input)
  where
    positive input = [(x, rest) | (token, rest) <- lex input, (x, "") <- readPositive token]
    negative input = [(negate x, end) | ("-", rest) <- lex input, (x, end) <- positive rest]

showBin :: (Integral a, Show a) => a -> ShowS
showBin n rest = showIntAtBase 2 intToDigit n rest

readBin :: (Eq a, Num a) => ReadS a
readBin = readP_to_S readBinP
