{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | Floats as text.
--
-- Every format starts from the shortest digits that identify the number, and rounds those.
module Lazyvm.Float.Show (FloatFormat (..), formatFloat, showFloat, floatToDigits, roundDigits) where

import Lazyvm.Base
import Lazyvm.Enum
import Lazyvm.Float
import Lazyvm.List
import Lazyvm.Real
import Lazyvm.Show

foreign import prim "float.digits" shortestDigits :: Double -> Int -> (Int, Int)

instance Show Double where
  showsPrec d x rest = showMachineFloat 0 d x rest

instance Show Float where
  showsPrec d x rest = showMachineFloat 1 d (floatToDouble x) rest

-- | The first argument is 1 for single precision.
showMachineFloat :: Int -> Int -> Double -> ShowS
showMachineFloat single d x rest
  | isNaN x = "NaN" ++ rest
  | x < 0 || isNegativeZero x = showParen (d > 6) (showChar '-' . showMachineFloat single 0 (negate x)) rest
  | x == 0 = "0.0" ++ rest
  | isInfinite x = "Infinity" ++ rest
  | otherwise = case shortestDigits x single of
      (digits, e)
        | e < 0 || e > 7 -> scientific (showDigits digits []) e rest
        | otherwise -> positional (showDigits digits []) e rest

-- | Lays out @0.digits@ times ten to the @e@, with every digit and at least one after the point.
scientific, positional :: String -> Int -> ShowS
scientific digits e rest = positional digits 1 ('e' : shows (e - 1) rest)
positional digits e rest
  | e <= 0 = '0' : '.' : replicate (negate e) '0' ++ digits ++ rest
  | otherwise = go digits e
  where
    go [] 0 = '.' : '0' : rest
    go fraction 0 = '.' : fraction ++ rest
    go [] left = '0' : go [] (left - 1)
    go (c : others) left = c : go others (left - 1)

showFloat :: RealFloat a => a -> ShowS
showFloat x rest = formatFloat Generic Nothing False x ++ rest

data FloatFormat = Exponent | Fixed | Generic

-- | Formats with the given number of decimals, or all. The flag keeps a point that no digit follows.
formatFloat :: RealFloat a => FloatFormat -> Maybe Int -> Bool -> a -> String
formatFloat format decimals keepPoint x
  | isNaN x = "NaN"
  | x < 0 || isNegativeZero x = '-' : formatFloat format decimals keepPoint (negate x)
  | isInfinite x = "Infinity"
  | otherwise = case (useExponent, fmap (max 0) decimals) of
      (True, Nothing) -> scientific (text digits) shownExponent []
      (False, Nothing) -> positional (text digits) e []
      (True, Just n) -> case roundDigits 10 (n + 1) digits of
        (carry, kept) ->
          let (whole, fraction) = splitAt 1 (text (take (n + 1) (withCarry carry kept)))
          in whole ++ point fraction ++ 'e' : show (if carry then shownExponent else shownExponent - 1)
      (False, Just n) -> case roundDigits 10 (max e 0 + n) (replicate (negate e) 0 ++ digits) of
        (carry, kept) ->
          let (whole, fraction) = splitAt (max e 0 + fromEnum carry) (text (withCarry carry kept))
          in (if null whole then "0" else whole) ++ if keepPoint then '.' : fraction else point fraction
  where
    (digits, e) = floatToDigits 10 x
    shownExponent = if x == 0 then 1 else e
    useExponent = case format of
      Exponent -> True
      Fixed -> False
      Generic -> e < 0 || e > 7
    text = map (\digit -> unsafeChr (48 + digit))
    withCarry carry kept = if carry then 1 : kept else kept
    point fraction = if null fraction then [] else '.' : fraction

-- | Exactly this many digits of a base, ties to even, and whether a one was carried out of them.
roundDigits :: Int -> Int -> [Int] -> (Bool, [Int])
roundDigits base count digits = go count False digits
  where
    go :: Int -> Bool -> [Int] -> (Bool, [Int])
    go left _ [] = (False, replicate left 0)
    go 0 afterOdd (digit : others) = (2 * digit > base || 2 * digit == base && (afterOdd || any (/= 0) others), [])
    go left _ (digit : others) = case go (left - 1) (odd digit) others of
      (False, kept) -> (False, digit : kept)
      (True, kept) -> if digit == base - 1 then (True, 0 : kept) else (False, digit + 1 : kept)

-- | The fewest digits @ds@, and the @e@, such that @0.ds * base^e@ identifies a positive number.
floatToDigits :: RealFloat a => Integer -> a -> ([Int], Int)
floatToDigits base x
  | x == 0 = ([0], 0)
  | base == 10 && x > 0 && not (isInfinite x) && floatRadix x == 2, Just single <- machinePrecision =
      case shortestDigits (realToFrac x) single of
        (digits, e) -> (map (\c -> ord c - 48) (showDigits digits []), e)
  | otherwise = exactDigits base x
  where machinePrecision = lookup (floatDigits x) [(53, 0), (24, 1)]

-- | Steele and White's free-format method. The number is @value / scale@, and whatever is less
-- than @above / scale@ over it or @below / scale@ under it reads back as the same float.
exactDigits :: RealFloat a => Integer -> a -> ([Int], Int)
exactDigits base x = normalise 0 (4 * mantissa * up) (4 * down) (2 * up) lowerGap
  where
    radix = floatRadix x
    leastExponent = fst (floatRange x) - floatDigits x
    (mantissa, e) = case decodeFloat x of
      (m, k) | k < leastExponent -> (quot m (radix ^ (leastExponent - k)), leastExponent)
      decoded -> decoded
    (up, down) = if e >= 0 then (radix ^ e, 1) else (1, radix ^ negate e)
    lowerGap = if e > leastExponent && mantissa == radix ^ (floatDigits x - 1) then up else 2 * up

    normalise :: Int -> Integer -> Integer -> Integer -> Integer -> ([Int], Int)
    normalise !k value scale above below
      | value + above > scale = normalise (k + 1) value (scale * base) above below
      | (value + above) * base <= scale = normalise (k - 1) (value * base) scale (above * base) (below * base)
      | otherwise = (generate (value * base) scale (above * base) (below * base), k)

    generate value scale above below = case quotRem value scale of
      (digit, left)
        | not mayStop && not mayRoundUp -> fromInteger digit : generate (left * base) scale (above * base) (below * base)
        | mayStop && (not mayRoundUp || left * 2 < scale) -> [fromInteger digit]
        | otherwise -> [fromInteger digit + 1]
        where
          mayStop = left < below
          mayRoundUp = left + above > scale
