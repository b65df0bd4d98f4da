{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | Word as a number. It has the bits of an Int, read without a sign.
module Lazyvm.Word () where

import Lazyvm.Base
import Lazyvm.Enum
import Lazyvm.Real

foreign import prim "int.add" addWord :: Word -> Word -> Word
foreign import prim "int.sub" subWord :: Word -> Word -> Word
foreign import prim "int.mul" mulWord :: Word -> Word -> Word
foreign import prim "word.quot" quotWord :: Word -> Word -> Word
foreign import prim "word.rem" remWord :: Word -> Word -> Word
foreign import prim "int.eq" eqWord :: Word -> Word -> Bool
foreign import prim "int.ne" neWord :: Word -> Word -> Bool
foreign import prim "word.lt" ltWord :: Word -> Word -> Bool
foreign import prim "word.le" leWord :: Word -> Word -> Bool

instance Eq Word where
  x == y = eqWord x y
  x /= y = neWord x y

instance Ord Word where
  compare x y
    | ltWord x y = LT
    | eqWord x y = EQ
    | otherwise = GT
  x < y = ltWord x y
  x <= y = leWord x y
  x > y = ltWord y x
  x >= y = leWord y x

instance Num Word where
  x + y = addWord x y
  x - y = subWord x y
  x * y = mulWord x y
  negate x = subWord 0 x
  abs x = x
  signum x = if eqWord x 0 then 0 else 1
  fromInteger n = intToWord (integerToInt n)
  fromInt n = intToWord n
  fromWord n = n

instance Bounded Word where
  minBound = 0
  maxBound = subWord 0 1

instance Enum Word where
  succ x = if x == maxBound then errorPastBound "" "succ" "Word" else x + 1
  pred x = if x == 0 then errorPastBound "" "pred" "Word" else x - 1
  toEnum n = if n >= 0 then intToWord n else errorToEnum "Word" n (0, maxBound :: Word)
  fromEnum x = if wordToInt x >= 0 then wordToInt x else errorFromEnum "Word" x
  enumFrom x = enumFromTo x maxBound
  enumFromThen x y = enumFromThenTo x y (if y >= x then maxBound else 0)
  enumFromTo x z = map fromRank (enumFromTo (rank x) (rank z))
  {-# INLINE enumFromTo #-}
  enumFromThenTo x y z = map fromRank (enumFromThenTo (rank x) (rank y) (rank z))

-- | Flipping the top bit maps words to Ints, and keeps their order and distances.
rank :: Word -> Int
rank x = xorInt (wordToInt x) minBound

fromRank :: Int -> Word
fromRank n = intToWord (xorInt n minBound)

instance Real Word where
  toRational x = wordToInteger x :% 1
  toFractional x = fromWord x

instance Integral Word where
  quot x y = quotWord x y
  rem x y = remWord x y
  div x y = quotWord x y
  mod x y = remWord x y
  quotRem x y = let { !q = quotWord x y; !r = x - q * y } in (q, r)
  divMod x y = quotRem x y
  toInteger x = wordToInteger x
  toNum x = fromWord x
  truncateDouble x = intToWord (truncateDouble x)
  isEven x = isEven (wordToInt x)
