{-# LANGUAGE NoImplicitPrelude #-}
-- | Haskell's tokens as 'ReadP' parsers.
module Text.Read.Lex
  ( Lexeme (..), Number, lex, expect, hsLex, lexChar, isSymbolChar
  , numberToInteger, numberToFixed, numberToRational, numberToRangedRational
  , readIntP, readOctP, readDecP, readHexP
  , {-# YIELDING #-}, readBinP
  ) where

import Lazyvm.Base
import Lazyvm.Char
import Lazyvm.List
import Lazyvm.Read.Scan
import Text.ParserCombinators.ReadP

lex :: ReadP Lexeme
lex = readS_to_P readsLexeme

expect :: Lexeme -> ReadP ()
expect wanted = lex >>= \token -> unless (token == wanted) pfail

hsLex :: ReadP String
hsLex = readS_to_P readsTokenText

lexChar :: ReadP Char
lexChar = readS_to_P readLitChar

readIntP :: Num a => a -> (Char -> Bool) -> (Char -> Int) -> ReadP a
readIntP base isValid value = fmap (foldl' (\n c -> n * base + fromInt (value c)) 0) (munch1 isValid)

readOctP, readDecP, readHexP :: (Eq a, Num a) => ReadP a
readOctP = readIntP 8 isOctDigit digitToInt
readDecP = readIntP 10 isDigit digitToInt
readHexP = readIntP 16 isHexDigit digitToInt

readBinP :: (Eq a, Num a) => ReadP a
readBinP = readIntP 2 (\c -> c == '0' || c == '1') digitToInt
