{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | The scanner under Read: it takes the longest Haskell token from the front of a string.
module Lazyvm.Read.Scan
  ( Lexeme (..), Number, readsLexeme, readsTokenText, readsIntegral, readLitChar, lexLitChar, isSymbolChar
  , numberToInteger, numberToFixed, numberToRational, numberToRangedRational
  ) where

import Lazyvm.Base
import Lazyvm.Char
import Lazyvm.List
import Lazyvm.Real
import Lazyvm.Show

data Lexeme
  = Char Char
  | String String
  | Punc String
  | Ident String
  | Symbol String
  | Number Number
  | EOF
  deriving (Eq, Show)

data Number
  = MkNumber Int [Int]
    -- | The digits before and after the point, and the exponent.
  | MkDecimal [Int] (Maybe [Int]) (Maybe Integer)
  deriving (Eq, Show)

-- | A result, the number of characters that it took, and the input after them.
data Scan a = Scanned a !Int String | NoScan

-- | Adds characters that were taken before the scan, and converts its result.
after :: Int -> (a -> b) -> Scan a -> Scan b
after taken f (Scanned x n rest) = Scanned (f x) (taken + n) rest
after _ _ NoScan = NoScan

results :: Scan a -> [(a, String)]
results (Scanned x _ rest) = [(x, rest)]
results NoScan = []

textOf :: (String -> Scan a) -> String -> [(String, String)]
textOf scan input = case scan input of
  Scanned _ n rest -> [(take n input, rest)]
  NoScan -> []

readsLexeme :: String -> [(Lexeme, String)]
readsLexeme input = results (token (dropWhile isSpace input))

readsTokenText :: String -> [(String, String)]
readsTokenText input = textOf token (dropWhile isSpace input)

-- | A whole number, after an optional minus sign. It takes the tokens that 'readsLexeme' would.
readsIntegral :: Num a => String -> [(a, String)]
readsIntegral input = case dropWhile isSpace input of
  '-' : rest -> [(negate (fromInteger n), end) | (n, end) <- readsNatural (dropWhile isSpace rest)]
  digits -> [(fromInteger n, end) | (n, end) <- readsNatural digits]

readsNatural :: String -> [(Integer, String)]
readsNatural input = [(n, rest) | (found, rest) <- results (number input), Just n <- [numberToInteger found]]

readLitChar :: String -> [(Char, String)]
readLitChar input = [(c, dropEmptyEscapes rest) | (c, rest) <- results (character input)]

lexLitChar :: String -> [(String, String)]
lexLitChar input = [(text, dropEmptyEscapes rest) | (text, rest) <- textOf character input]

dropEmptyEscapes :: String -> String
dropEmptyEscapes ('\\' : '&' : rest) = dropEmptyEscapes rest
dropEmptyEscapes rest = rest

token :: String -> Scan Lexeme
token [] = Scanned EOF 0 []
token input@(c : rest)
  | isDigit c = after 0 Number (number input)
  | isAlpha c || c == '_' = after 0 Ident (while (\x -> isAlphaNum x || x == '_' || x == '\'') input)
  | isSpecial c = Scanned (Punc [c]) 1 rest
  | c == '"' = after 1 String (stringBody [] 0 rest)
  | c == '\'' = case character rest of
      Scanned x n ('\'' : end) | x /= '\'' || n > 1 -> Scanned (Char x) (n + 2) end
      _ -> NoScan
  | otherwise = after 0 operator (while isSymbolChar input)
  where
    operator text
      | text `elem` ["=", "..", "::", "\\", "|", "<-", "->", "@", "~", "=>"] = Punc text
      | otherwise = Symbol text

isSpecial, isSymbolChar :: Char -> Bool
isSpecial c = c `elem` ",()[]{};`"
isSymbolChar c
  | isAscii c = c `elem` "=-!#$%&*+./<>?@\\^|~:"
  | otherwise = isSymbol c || categoryNumber c `elem` [11, 12, 17]

-- | One or more characters of a kind.
while :: (Char -> Bool) -> String -> Scan String
while wanted input = go [] 0 input
  where
    go seen !n (c : rest) | wanted c = go (c : seen) (n + 1) rest
    go seen n rest = if n == 0 then NoScan else Scanned (reverse seen) n rest

-- Characters and strings

stringBody :: String -> Int -> String -> Scan String
stringBody seen !n input = case input of
  '"' : rest -> Scanned (reverse seen) (n + 1) rest
  '\\' : '&' : rest -> stringBody seen (n + 2) rest
  '\\' : gap@(c : _) | isSpace c -> case while isSpace gap of
    Scanned _ width ('\\' : rest) -> stringBody seen (n + width + 2) rest
    _ -> NoScan
  _ -> case character input of
    Scanned c width rest -> stringBody (c : seen) (n + width) rest
    NoScan -> NoScan

character :: String -> Scan Char
character [] = NoScan
character ('\\' : rest) = after 1 id (escape rest)
character (c : rest) = Scanned c 1 rest

escape :: String -> Scan Char
escape [] = NoScan
escape ('^' : c : rest) | inSpan '@' '_' c = Scanned (unsafeChr (ord c - 64)) 2 rest
escape input@(c : rest)
  | Just meant <- lookup c (zip "abfnrtv\\\"'" "\a\b\f\n\r\t\v\\\"'") = Scanned meant 1 rest
  | isDigit c = code 10 input
  | c == 'x' || c == 'X' = after 1 id (code 16 rest)
  | c == 'o' || c == 'O' = after 1 id (code 8 rest)
  | otherwise = named 0 controlNames
  where
    code base text = case digitsIn base text of
      Scanned digits n end | value <- digitsValue base digits, value <= 0x10FFFF ->
        Scanned (unsafeChr (integerToInt value)) n end
      _ -> NoScan
    -- SOH comes before SO, so the longer name wins.
    named i (name : others) = orName name (unsafeChr i) (named (i + 1) others)
    named _ [] = orName "DEL" '\DEL' NoScan
    orName name meant next = case splitAt (length name) input of
      (front, end) -> if front == name then Scanned meant (length name) end else next

-- Numbers

digitsIn :: Int -> String -> Scan [Int]
digitsIn !base input = go [] 0 input
  where
    go seen !n (c : rest) | !d <- value c, d < base = go (d : seen) (n + 1) rest
    go seen n rest = if n == 0 then NoScan else Scanned (reverse seen) n rest
    value c
      | isDigit c = ord c - ord '0'
      | isHexDigit c = andInt (ord c) 7 + 9
      | otherwise = base

number :: String -> Scan Number
number ('0' : mark : rest)
  | mark == 'x' || mark == 'X', found@(Scanned _ _ _) <- digitsIn 16 rest = after 2 (MkNumber 16) found
  | mark == 'o' || mark == 'O', found@(Scanned _ _ _) <- digitsIn 8 rest = after 2 (MkNumber 8) found
number input = case digitsIn 10 input of
  NoScan -> NoScan
  Scanned whole n rest -> case optionally fractionPart rest of
    (fraction, m, more) -> case optionally exponentPart more of
      (e, k, end) -> Scanned (MkDecimal whole fraction e) (n + m + k) end

optionally :: (String -> Scan a) -> String -> (Maybe a, Int, String)
optionally scan input = case scan input of
  Scanned x n rest -> (Just x, n, rest)
  NoScan -> (Nothing, 0, input)

fractionPart :: String -> Scan [Int]
fractionPart ('.' : rest) = after 1 id (digitsIn 10 rest)
fractionPart _ = NoScan

exponentPart :: String -> Scan Integer
exponentPart (mark : signed) | mark == 'e' || mark == 'E' = case signed of
  '-' : rest -> after 2 (negate . digitsValue 10) (digitsIn 10 rest)
  '+' : rest -> after 2 (digitsValue 10) (digitsIn 10 rest)
  _ -> after 1 (digitsValue 10) (digitsIn 10 signed)
exponentPart _ = NoScan

-- | Splits long numbers in half, so that they do not take quadratic time.
digitsValue :: Int -> [Int] -> Integer
digitsValue base digits = go (length digits) digits
  where
    go :: Int -> [Int] -> Integer
    go n ds
      | n <= 15 = intToInteger (foldl' (\value d -> value * base + d) 0 (take n ds))
      | otherwise =
          let low = quot n 2
          in go (n - low) ds * intToInteger base ^ low + go low (drop (n - low) ds)

numberToInteger :: Number -> Maybe Integer
numberToInteger (MkNumber base digits) = Just (digitsValue base digits)
numberToInteger (MkDecimal digits Nothing Nothing) = Just (digitsValue 10 digits)
numberToInteger _ = Nothing

-- | The whole part, and the given number of decimals as an integer.
numberToFixed :: Integer -> Number -> Maybe (Integer, Integer)
numberToFixed places (MkDecimal whole (Just fraction) Nothing) =
  Just (digitsValue 10 whole, digitsValue 10 (take (integerToInt places) (fraction ++ repeat 0)))
numberToFixed _ other = fmap (\n -> (n, 0)) (numberToInteger other)

numberToRational :: Number -> Rational
numberToRational (MkNumber base digits) = digitsValue base digits :% 1
numberToRational (MkDecimal whole fraction e)
  | scale >= 0 = (mantissa * 10 ^ scale) :% 1
  | otherwise = mantissa % 10 ^ negate scale
  where
    decimals = maybe [] id fraction
    mantissa = digitsValue 10 (whole ++ decimals)
    scale = maybe 0 id e - intToInteger (length decimals)

-- | Nothing above the given range of exponents and 0 below it, without computing a huge power.
numberToRangedRational :: (Int, Int) -> Number -> Maybe Rational
numberToRangedRational (low, high) n@(MkDecimal whole fraction (Just e))
  | null significant = Just 0
  | magnitude > intToInteger high + 3 = Nothing
  | magnitude < intToInteger low - 3 = Just 0
  | otherwise = Just (numberToRational n)
  where
    decimals = maybe [] id fraction
    significant = dropWhile (== 0) (whole ++ decimals)
    magnitude = e + intToInteger (length significant - length decimals)
numberToRangedRational _ n = Just (numberToRational n)
