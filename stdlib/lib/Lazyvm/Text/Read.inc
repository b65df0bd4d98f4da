-- Reading numbers from the front of a text, strict or lazy, whose operations are imported as T.

import Data.Char (digitToInt, isDigit, isHexDigit, ord)
import Data.Ratio ((%))

type Reader a = T.Text -> Either String (a, T.Text)

decimal :: Integral a => Reader a
decimal input = case T.span isDigit input of
  (digits, rest) | T.null digits -> Left "input does not start with a digit"
                 | otherwise -> let !n = T.foldl' (\acc c -> 10 * acc + fromIntegral (ord c - 48)) 0 digits in Right (n, rest)
{-# INLINE decimal #-}

hexadecimal :: Integral a => Reader a
hexadecimal input = case T.span isHexDigit (if T.toLower (T.take 2 input) == T.pack "0x" then T.drop 2 input else input) of
  (digits, rest) | T.null digits -> Left "input does not start with a hexadecimal digit"
                 | otherwise -> Right (T.foldl' (\acc c -> 16 * acc + fromIntegral (digitToInt c)) 0 digits, rest)

signed :: Num a => Reader a -> Reader a
signed unsigned input = case T.uncons input of
  Just ('-', rest) -> fmap (\(n, left) -> (negate n, left)) (unsigned rest)
  Just ('+', rest) -> unsigned rest
  _ -> unsigned input
{-# INLINE signed #-}

rational :: Fractional a => Reader a
rational = fractional (\whole part scale -> fromRational (whole % 1 + part % scale))

-- | Quicker than 'rational', but it rounds more than once.
double :: Reader Double
double = fractional (\whole part scale -> fromInteger whole + fromInteger part / fromInteger scale)

-- | A point or an exponent that has no digits after it is left unread.
fractional :: Fractional a => (Integer -> Integer -> Integer -> a) -> Reader a
fractional combine = signed (\input -> decimal input >>= \(whole, afterWhole) ->
  let (part, afterPart) = optional (== '.') decimal afterWhole
      places = T.length (T.takeWhile isDigit (T.drop 1 afterWhole))
      (power, rest) = optional (`elem` "eE") (signed decimal) afterPart
      mantissa = if part == 0 then fromInteger whole else combine whole part (10 ^ places)
  in Right (if power == (0 :: Int) then mantissa else mantissa * 10 ^^ power, rest))

optional :: Num a => (Char -> Bool) -> Reader a -> T.Text -> (a, T.Text)
optional introduces number input = case T.uncons input of
  Just (c, rest) | introduces c, Right found <- number rest -> found
  _ -> (0, input)
