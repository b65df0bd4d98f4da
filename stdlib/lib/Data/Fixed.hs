{-# LANGUAGE DataKinds, FlexibleInstances, PolyKinds, UndecidableInstances #-}
-- | Decimal numbers with a fixed count of places, and division of any real numbers.
module Data.Fixed
  ( div', mod', divMod', Fixed (..), HasResolution (..), showFixed
  , E0, Uni, E1, Deci, E2, Centi, E3, Milli, E6, Micro, E9, Nano, E12, Pico
  ) where

import Data.List (dropWhileEnd)
import Data.Ratio
import Lazyvm.Literal (KnownNat, Nat, integerVal)
import Lazyvm.Read (Read (..), expectSymbol, lexP, parens)
import Text.ParserCombinators.ReadPrec (pfail, (+++))
import Text.Read.Lex (Lexeme (Number), numberToRational)

div' :: (Real a, Integral b) => a -> a -> b
div' x y = floor (toRational x / toRational y)

mod' :: Real a => a -> a -> a
mod' x y = x - fromInteger (div' x y) * y

divMod' :: (Real a, Integral b) => a -> a -> (b, a)
divMod' x y = let q = div' x y in (q, x - fromIntegral q * y)

-- | A count of steps, of which 'resolution' make one. Every operation rounds down.
newtype Fixed a = MkFixed Integer deriving (Eq, Ord)

class HasResolution a where
  resolution :: p a -> Integer

instance KnownNat n => HasResolution (n :: Nat) where
  resolution = integerVal

-- | Makes a number from a function of its own type's resolution.
scaled :: HasResolution a => (Integer -> Integer) -> Fixed a
scaled steps = result where result = MkFixed (steps (resolution result))
{-# INLINE scaled #-}

instance Enum (Fixed a) where
  succ (MkFixed x) = MkFixed (x + 1)
  pred (MkFixed x) = MkFixed (x - 1)
  toEnum n = MkFixed (toEnum n)
  fromEnum (MkFixed x) = fromEnum x
  enumFrom (MkFixed x) = map MkFixed [x ..]
  enumFromThen (MkFixed x) (MkFixed y) = map MkFixed [x, y ..]
  enumFromTo (MkFixed x) (MkFixed z) = map MkFixed [x .. z]
  enumFromThenTo (MkFixed x) (MkFixed y) (MkFixed z) = map MkFixed [x, y .. z]

instance HasResolution a => Num (Fixed a) where
  MkFixed x + MkFixed y = MkFixed (x + y)
  MkFixed x - MkFixed y = MkFixed (x - y)
  MkFixed x * MkFixed y = scaled (\one -> div (x * y) one)
  negate (MkFixed x) = MkFixed (negate x)
  abs (MkFixed x) = MkFixed (abs x)
  signum (MkFixed x) = fromInteger (signum x)
  fromInteger n = scaled (n *)

instance HasResolution a => Real (Fixed a) where
  toRational number@(MkFixed x) = x % resolution number

instance HasResolution a => Fractional (Fixed a) where
  MkFixed x / MkFixed y = scaled (\one -> div (x * one) y)
  fromRational r = scaled (\one -> div (numerator r * one) (denominator r))

instance HasResolution a => RealFrac (Fixed a) where
  properFraction number@(MkFixed x) =
    let (whole, part) = quotRem x (resolution number) in (fromInteger whole, MkFixed part)

instance HasResolution a => Show (Fixed a) where
  showsPrec d x = showParen (d > 6 && x < 0) (showString (showFixed False x))

instance HasResolution a => Read (Fixed a) where
  readPrec = parens (unsigned +++ (expectSymbol "-" *> fmap negate unsigned))
    where
      unsigned = lexP >>= \token -> case token of
        Number n -> pure (fromRational (numberToRational n))
        _ -> pfail

-- | The flag drops zeros from the end. The last place is rounded up, so that the text reads back exactly.
showFixed :: HasResolution a => Bool -> Fixed a -> String
showFixed trim number@(MkFixed x)
  | x < 0 = '-' : showFixed trim (negate number)
  | otherwise = shows whole (if null shown then [] else '.' : shown)
  where
    one = resolution number
    (whole, part) = quotRem x one
    unit = until (>= one) (* 10) 10
    decimals = tail (show (unit + div (part * unit + one - 1) one))
    shown = if trim then dropWhileEnd (== '0') decimals else decimals

data E0
type Uni = Fixed E0
instance HasResolution E0 where resolution _ = 1

data E1
type Deci = Fixed E1
instance HasResolution E1 where resolution _ = 10

data E2
type Centi = Fixed E2
instance HasResolution E2 where resolution _ = 100

data E3
type Milli = Fixed E3
instance HasResolution E3 where resolution _ = 1000

data E6
type Micro = Fixed E6
instance HasResolution E6 where resolution _ = 1000000

data E9
type Nano = Fixed E9
instance HasResolution E9 where resolution _ = 1000000000

data E12
type Pico = Fixed E12
instance HasResolution E12 where resolution _ = 1000000000000
