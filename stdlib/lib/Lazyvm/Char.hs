{-# LANGUAGE NoImplicitPrelude #-}
-- | Classes and cases of characters. ASCII never reaches the machine's Unicode tables.
module Lazyvm.Char where

import Lazyvm.Base
import Lazyvm.Show

-- | The position of the character's category in Data.Char's GeneralCategory.
foreign import prim "char.category" categoryNumber :: Char -> Int
foreign import prim "char.upper" unicodeUpper :: Char -> Char
foreign import prim "char.lower" unicodeLower :: Char -> Char
foreign import prim "char.title" toTitle :: Char -> Char
foreign import prim "word.le" unsignedAtMost :: Int -> Int -> Bool

chr :: Int -> Char
chr n = if unsignedAtMost n 0x10FFFF then unsafeChr n else errorChr n

errorChr :: Int -> a
errorChr n = errorWithoutStackTrace ("Prelude.chr: bad argument: " ++ showsPrec 9 n [])
{-# NOINLINE errorChr #-}

inSpan :: Char -> Char -> Char -> Bool
inSpan low high c = unsignedAtMost (ord c - ord low) (ord high - ord low)
{-# INLINE inSpan #-}

inCategories :: Int -> Int -> Char -> Bool
inCategories low high c = unsignedAtMost (categoryNumber c - low) (high - low)

isAscii, isLatin1, isAsciiUpper, isAsciiLower, isDigit, isOctDigit, isHexDigit :: Char -> Bool
isAscii c = c < '\x80'
isLatin1 c = c <= '\xFF'
isAsciiUpper c = inSpan 'A' 'Z' c
isAsciiLower c = inSpan 'a' 'z' c
isDigit c = inSpan '0' '9' c
isOctDigit c = inSpan '0' '7' c
isHexDigit c = isDigit c || inSpan 'a' 'f' c || inSpan 'A' 'F' c

isSpace, isControl, isUpper, isLower, isAlpha, isAlphaNum, isPrint :: Char -> Bool
isSpace c
  | c <= ' ' = c == ' ' || inSpan '\t' '\r' c
  | otherwise = not (isAscii c) && categoryNumber c == 22
isControl c = c < ' ' || inSpan '\DEL' '\x9F' c
isUpper c
  | isAscii c = isAsciiUpper c
  | otherwise = let category = categoryNumber c in category == 0 || category == 2
isLower c = if isAscii c then isAsciiLower c else categoryNumber c == 1
isAlpha c = if isAscii c then isAsciiLower (unsafeChr (orInt (ord c) 32)) else inCategories 0 4 c
isAlphaNum c = isAlpha c || isNumber c
isPrint c = if isAscii c then inSpan ' ' '~' c else categoryNumber c <= 22

isMark, isNumber, isPunctuation, isSymbol, isSeparator :: Char -> Bool
isMark c = inCategories 5 7 c
isNumber c = if isAscii c then isDigit c else inCategories 8 10 c
isPunctuation c = inCategories 11 17 c
isSymbol c = inCategories 18 21 c
isSeparator c = inCategories 22 24 c

toUpper, toLower :: Char -> Char
toUpper c
  | isAsciiLower c = unsafeChr (ord c - 32)
  | isAscii c = c
  | otherwise = unicodeUpper c
toLower c
  | isAsciiUpper c = unsafeChr (ord c + 32)
  | isAscii c = c
  | otherwise = unicodeLower c

digitToInt :: Char -> Int
digitToInt c
  | isDigit c = ord c - ord '0'
  | isHexDigit c = andInt (ord c) 7 + 9
  | otherwise = errorNotDigit "digitToInt" (show c)

intToDigit :: Int -> Char
intToDigit n
  | unsignedAtMost n 9 = unsafeChr (ord '0' + n)
  | unsignedAtMost n 15 = unsafeChr (ord 'a' + n - 10)
  | otherwise = errorNotDigit "intToDigit" (show n)

errorNotDigit :: String -> String -> a
errorNotDigit function shown = errorWithoutStackTrace ("Char." ++ function ++ ": not a digit " ++ shown)
{-# NOINLINE errorNotDigit #-}
