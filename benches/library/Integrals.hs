{-# LANGUAGE CPP, RecordWildCards, StrictData #-}
-- | The number classes and Data.Bits at the whole type NUMBER. Operands have as many bits as the
-- size if BIG is defined, and are otherwise below its square. FINITE and NATURAL describe the type.
module Main (main) where

import Data.Bits
import Data.Int
import Data.Word
import Harness
import Numeric.Natural (Natural)

-- | 'y' is not zero and at most 'x'. 'distance' is below 8, and 'whole' is 'x'.
data In = In { x, y, small :: NUMBER, distance, count :: Int, whole :: Integer, shown :: String }

main :: IO ()
main = measure (\size -> return (map (input size) (spread size))) cases

input :: Int -> Int -> In
input count i = In {..}
  where
#ifdef BIG
    (a, b) = (3 ^ (count * 5 `div` 8) + fromIntegral i, 7 ^ (count `div` 6) + fromIntegral i)
#else
    (a, b) = (fromIntegral (i * count + 77), fromIntegral i)
#endif
    y = max 1 (min (a `shiftR` 1) b)
    x = max y (a `shiftR` 1)
    small = fromIntegral (i `mod` 100)
    distance = i `mod` 8
    whole = toInteger x
    shown = force (show x)

cases :: [Case In]
cases =
  [ "+" =: \In{..} -> x + y
  , "-" =: \In{..} -> x - y
  , "*" =: \In{..} -> x * y
  , "abs" =: \In{..} -> abs x
  , "signum" =: \In{..} -> signum x
  , "fromInteger" =: \In{..} -> fromInteger whole :: NUMBER
  , "toInteger" =: \In{..} -> toInteger x
  , "toRational" =: \In{..} -> toRational x
  , "quot" =: \In{..} -> quot x y
  , "rem" =: \In{..} -> rem x y
  , "div" =: \In{..} -> div x y
  , "mod" =: \In{..} -> mod x y
  , "quotRem" =: \In{..} -> quotRem x y
  , "divMod" =: \In{..} -> divMod x y
  , "subtract" =: \In{..} -> subtract y x
  , "even" =: \In{..} -> even x
  , "odd" =: \In{..} -> odd x
  , "gcd" =: \In{..} -> gcd x y
  , "lcm" =: \In{..} -> lcm x y
  , "^" =: \In{..} -> y ^ distance
  , "fromIntegral" =: \In{..} -> fromIntegral x :: Int
  , "fromIntegral to Double" =: \In{..} -> fromIntegral small :: Double
  , "==" =: \In{..} -> x == y
  , "compare" =: \In{..} -> compare x y
  , "max" =: \In{..} -> max x y
  , "succ" =: \In{..} -> succ small
  , "enumFromTo" =: \In{..} -> [small .. small + 20]
  , "enumFromThenTo" =: \In{..} -> [small, small + 2 .. small + 20]
  , "show" =: \In{..} -> show x
  , "read" =: \In{..} -> read shown :: NUMBER
  , ".&." =: \In{..} -> x .&. y
  , ".|." =: \In{..} -> x .|. y
  , "xor" =: \In{..} -> xor x y
  , "shift" =: \In{..} -> shift x (distance - 4)
  , "shiftL" =: \In{..} -> shiftL x distance
  , "shiftR" =: \In{..} -> shiftR x distance
  , "unsafeShiftL" =: \In{..} -> unsafeShiftL x distance
  , "unsafeShiftR" =: \In{..} -> unsafeShiftR x distance
  , "rotate" =: \In{..} -> rotate x distance
  , "rotateL" =: \In{..} -> rotateL x distance
  , "rotateR" =: \In{..} -> rotateR x distance
  , "zeroBits" =: \_ -> zeroBits :: NUMBER
  , "bit" =: \In{..} -> bit distance :: NUMBER
  , "setBit" =: \In{..} -> setBit x distance
  , "clearBit" =: \In{..} -> clearBit x distance
  , "complementBit" =: \In{..} -> complementBit x distance
  , "testBit" =: \In{..} -> testBit x distance
  , "popCount" =: \In{..} -> popCount x
  , "bitSizeMaybe" =: \In{..} -> bitSizeMaybe x
  , "isSigned" =: \In{..} -> isSigned x
  , "bitDefault" =: \In{..} -> bitDefault distance :: NUMBER
  , "testBitDefault" =: \In{..} -> testBitDefault x distance
  , "popCountDefault" =: \In{..} -> popCountDefault small
  , "toIntegralSized" =: \In{..} -> toIntegralSized x :: Maybe Int16
#ifndef NATURAL
  , "negate" =: \In{..} -> negate x
  , "complement" =: \In{..} -> complement x
#endif
#ifdef FINITE
  , "bitSize" =: \In{..} -> bitSize x
  , "finiteBitSize" =: \In{..} -> finiteBitSize x
  , "countLeadingZeros" =: \In{..} -> countLeadingZeros x
  , "countTrailingZeros" =: \In{..} -> countTrailingZeros x
#endif
  ]
