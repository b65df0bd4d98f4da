{-# LANGUAGE BangPatterns, ExistentialQuantification, GADTs #-}
-- | Formatting in the manner of C's printf.
module Text.Printf
  ( printf, hPrintf, PrintfArg (..), FieldFormatter, FieldFormat (..), FormatAdjustment (..), FormatSign (..), vFmt
  , ModifierParser, FormatParse (..), formatString, formatChar, formatInt, formatInteger, formatRealFloat
  , errorBadFormat, errorShortFormat, errorMissingArgument, errorBadArgument, perror
  , PrintfType, HPrintfType, IsChar (..)
  ) where

import Data.Char (chr, intToDigit, isDigit, ord, toUpper)
import Data.Int
import Data.Word
import Lazyvm.Float.Show (FloatFormat (..), formatFloat)
import Numeric (showIntAtBase)
import Numeric.Natural
import System.IO (Handle, hPutStr)

printf :: PrintfType r => String -> r
printf format = collect format []

hPrintf :: HPrintfType r => Handle -> String -> r
hPrintf handle format = collectFor handle format []

-- Collecting the arguments, last first

data Argument = forall a. PrintfArg a => Argument a

class PrintfType t where
  collect :: String -> [Argument] -> t

class HPrintfType t where
  collectFor :: Handle -> String -> [Argument] -> t

instance IsChar c => PrintfType [c] where
  collect format arguments = map fromChar (render format (reverse arguments))

instance a ~ () => PrintfType (IO a) where
  collect format arguments = putStr (render format (reverse arguments))

instance (PrintfArg a, PrintfType r) => PrintfType (a -> r) where
  collect format arguments x = collect format (Argument x : arguments)

instance a ~ () => HPrintfType (IO a) where
  collectFor handle format arguments = hPutStr handle (render format (reverse arguments))

instance (PrintfArg a, HPrintfType r) => HPrintfType (a -> r) where
  collectFor handle format arguments x = collectFor handle format (Argument x : arguments)

class IsChar c where
  toChar :: c -> Char
  fromChar :: Char -> c

instance IsChar Char where
  toChar c = c
  fromChar c = c

-- Reading the format

data FormatAdjustment = LeftAdjust | ZeroPad

data FormatSign = SignPlus | SignSpace

data FieldFormat = FieldFormat
  { fmtWidth :: Maybe Int
  , fmtPrecision :: Maybe Int
  , fmtAdjust :: Maybe FormatAdjustment
  , fmtSign :: Maybe FormatSign
  , fmtAlternate :: Bool
  , fmtModifiers :: String
  , fmtChar :: Char
  }

data FormatParse = FormatParse { fpModifiers :: String, fpChar :: Char, fpRest :: String }

type FieldFormatter = FieldFormat -> ShowS
type ModifierParser = String -> FormatParse

render :: String -> [Argument] -> String
render ('%' : '%' : format) arguments = '%' : render format arguments
render ('%' : format) arguments = readFlags (plain 'v') format arguments
render (c : format) arguments = c : render format arguments
render [] [] = []
render [] _ = errorShortFormat

plain :: Char -> FieldFormat
plain conversion = FieldFormat Nothing Nothing Nothing Nothing False [] conversion

-- | The stages of one field. Each takes what is known of the field, and renders all that is left.
readFlags, readPrecision, convert :: FieldFormat -> String -> [Argument] -> String
readFlags !field format arguments = case format of
  '-' : rest -> readFlags field { fmtAdjust = Just LeftAdjust } rest arguments
  '0' : rest -> readFlags field { fmtAdjust = Just (maybe ZeroPad id (fmtAdjust field)) } rest arguments
  '+' : rest -> readFlags field { fmtSign = Just SignPlus } rest arguments
  ' ' : rest -> readFlags field { fmtSign = Just (maybe SignSpace id (fmtSign field)) } rest arguments
  '#' : rest -> readFlags field { fmtAlternate = True } rest arguments
  c : _ | c == '*' || isDigit c -> readCount format arguments (\width ->
    readPrecision field { fmtWidth = Just (abs width), fmtAdjust = if width < 0 then Just LeftAdjust else fmtAdjust field })
  _ -> readPrecision field format arguments

readPrecision field ('.' : format) arguments =
  readCount format arguments (\precision -> convert field { fmtPrecision = Just precision })
readPrecision field format arguments = convert field format arguments

convert _ _ [] = errorMissingArgument
convert field format (Argument x : arguments) = case parseFormat x format of
  FormatParse modifiers conversion rest ->
    formatArg x field { fmtModifiers = modifiers, fmtChar = conversion } (render rest arguments)

-- | Digits, or a star that takes the number from the next argument.
readCount :: String -> [Argument] -> (Int -> String -> [Argument] -> String) -> String
readCount ('*' : format) arguments next = case arguments of
  Argument x : others -> next (read (formatArg x (plain 'd') [])) format others
  [] -> errorMissingArgument
readCount format arguments next = go 0 format
  where
    go !n (c : rest) | isDigit c = go (n * 10 + ord c - ord '0') rest
    go n rest = next n rest arguments

noModifiers, sizeModifiers :: ModifierParser
noModifiers (conversion : rest) = FormatParse [] conversion rest
noModifiers [] = errorShortFormat
sizeModifiers (a : b : rest) | a == b && (a == 'h' || a == 'l') = (noModifiers rest) { fpModifiers = [a, b] }
sizeModifiers (a : rest) | a == 'h' || a == 'l' || a == 'L' = (noModifiers rest) { fpModifiers = [a] }
sizeModifiers format = noModifiers format

-- Arguments

class PrintfArg a where
  formatArg :: a -> FieldFormatter
  parseFormat :: a -> ModifierParser
  parseFormat _ = noModifiers

instance IsChar a => PrintfArg [a] where formatArg = formatString
instance PrintfArg Double where formatArg = formatRealFloat
instance PrintfArg Float where formatArg = formatRealFloat
instance PrintfArg Char where { formatArg = formatChar; parseFormat _ = sizeModifiers }
instance PrintfArg Integer where { formatArg = formatInteger; parseFormat _ = sizeModifiers }
instance PrintfArg Natural where { formatArg = formatInteger . toInteger; parseFormat _ = sizeModifiers }
instance PrintfArg Int where { formatArg = formatInt; parseFormat _ = sizeModifiers }
instance PrintfArg Int8 where { formatArg = formatInt; parseFormat _ = sizeModifiers }
instance PrintfArg Int16 where { formatArg = formatInt; parseFormat _ = sizeModifiers }
instance PrintfArg Int32 where { formatArg = formatInt; parseFormat _ = sizeModifiers }
instance PrintfArg Int64 where { formatArg = formatInt; parseFormat _ = sizeModifiers }
instance PrintfArg Word where { formatArg = formatInt; parseFormat _ = sizeModifiers }
instance PrintfArg Word8 where { formatArg = formatInt; parseFormat _ = sizeModifiers }
instance PrintfArg Word16 where { formatArg = formatInt; parseFormat _ = sizeModifiers }
instance PrintfArg Word32 where { formatArg = formatInt; parseFormat _ = sizeModifiers }
instance PrintfArg Word64 where { formatArg = formatInt; parseFormat _ = sizeModifiers }

-- | Gives the meaning of @%v@.
vFmt :: Char -> FieldFormat -> FieldFormat
vFmt conversion field = if fmtChar field == 'v' then field { fmtChar = conversion } else field

formatString :: IsChar a => [a] -> FieldFormatter
formatString text field = case fmtChar (vFmt 's' field) of
  's' -> padded field [] (map toChar (maybe text (`take` text) (fmtPrecision field)))
  other -> errorBadFormat other

formatChar :: Char -> FieldFormatter
formatChar c field = formatWhole (Just 0) (toInteger (ord c)) (vFmt 'c' field)

formatInt :: (Integral a, Bounded a) => a -> FieldFormatter
formatInt n field = formatWhole (Just (-2 * toInteger (minBound `asTypeOf` n))) (toInteger n) field

formatInteger :: Integer -> FieldFormatter
formatInteger n field = formatWhole Nothing n field

-- | The unsigned conversions add the modulus of its type, if it has one, to a negative number.
formatWhole :: Maybe Integer -> Integer -> FieldFormatter
formatWhole modulus n field = case fmtChar field of
  c | c == 'd' || c == 'i' || c == 'v' -> number (signPrefix field (n < 0)) (show (abs n))
  'u' -> number [] (show unsigned)
  'x' -> inBase 16 "0x" intToDigit
  'X' -> inBase 16 "0X" (toUpper . intToDigit)
  'b' -> inBase 2 "0b" intToDigit
  'o' -> number [] (marked "0" ++ showIntAtBase 8 intToDigit unsigned [])
  'c' | n >= 0 && n <= 0x10FFFF && null (fmtPrecision field) && null (fmtModifiers field) ->
          padded field [] [chr (fromInteger n)]
      | otherwise -> perror "illegal char conversion"
  other -> errorBadFormat other
  where
    inBase base mark digit = number (marked mark) (showIntAtBase base digit unsigned [])
    marked mark = if fmtAlternate field && n /= 0 then mark else []
    unsigned = case maybe modulus (Just . (2 ^)) (lookup (fmtModifiers field) modifierWidths) of
      _ | n >= 0 -> n
      Just m -> n `mod` m
      Nothing -> errorBadArgument
    number prefix digits = case fmtPrecision field of
      Nothing -> padded field prefix digits
      Just least
        | least == 0 && n == 0 -> padded withoutZeros prefix []
        | otherwise -> padded withoutZeros prefix (replicate (least - length digits) '0' ++ digits)
    withoutZeros = case fmtAdjust field of
      Just ZeroPad -> field { fmtAdjust = Nothing }
      _ -> field

modifierWidths :: [(String, Int)]
modifierWidths = [("hh", 8), ("h", 16), ("l", 32), ("ll", 64), ("L", 64)]

formatRealFloat :: RealFloat a => a -> FieldFormatter
formatRealFloat x field = case fmtChar (vFmt 'g' field) of
  'e' -> signed (text Exponent)
  'f' -> signed (text Fixed)
  'g' -> signed (text Generic)
  'E' -> signed (map toUpper (text Exponent))
  'F' -> signed (map toUpper (text Fixed))
  'G' -> signed (map toUpper (text Generic))
  other -> errorBadFormat other
  where
    text format = formatFloat format (fmtPrecision field) (fmtAlternate field) x
    signed ('-' : digits) = padded field "-" digits
    signed digits = padded field (signPrefix field False) digits

signPrefix :: FieldFormat -> Bool -> String
signPrefix _ True = "-"
signPrefix field False = case fmtSign field of
  Just SignPlus -> "+"
  Just SignSpace -> " "
  Nothing -> []

-- | Fills the field's width. Zeros go between the prefix and the body.
padded :: FieldFormat -> String -> String -> ShowS
padded field prefix body rest = case fmtWidth field of
  Nothing -> prefix ++ body ++ rest
  Just width ->
    let !spare = width - length prefix - length body
    in case fmtAdjust field of
      Nothing -> replicate spare ' ' ++ prefix ++ body ++ rest
      Just ZeroPad -> prefix ++ replicate spare '0' ++ body ++ rest
      Just LeftAdjust -> prefix ++ body ++ replicate spare ' ' ++ rest

-- Errors

perror :: String -> a
perror message = errorWithoutStackTrace ("printf: " ++ message)

errorBadFormat :: Char -> a
errorBadFormat conversion = perror ("bad formatting char " ++ show conversion)

errorShortFormat, errorMissingArgument, errorBadArgument :: a
errorShortFormat = perror "formatting string ended prematurely"
errorMissingArgument = perror "argument list ended prematurely"
errorBadArgument = perror "bad argument"
