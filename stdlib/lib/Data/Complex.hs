{-# LANGUAGE DeriveTraversable #-}
-- | Complex numbers. The inverse functions have the branch cuts of the Haskell report.
module Data.Complex
  ( Complex (..), realPart, imagPart, mkPolar, cis, polar, magnitude, phase, conjugate
  ) where

infix 6 :+

data Complex a = !a :+ !a
  deriving (Eq, Read, Show, Functor, Foldable, Traversable)

realPart, imagPart :: Complex a -> a
realPart (re :+ _) = re
imagPart (_ :+ im) = im

conjugate :: Num a => Complex a -> Complex a
conjugate (re :+ im) = re :+ negate im

mkPolar :: Floating a => a -> a -> Complex a
mkPolar radius angle = (radius * cos angle) :+ (radius * sin angle)

cis :: Floating a => a -> Complex a
cis angle = cos angle :+ sin angle

polar :: RealFloat a => Complex a -> (a, a)
polar z = (magnitude z, phase z)

magnitude, phase :: RealFloat a => Complex a -> a
magnitude z@(re :+ im)
  | isModerate z = sqrt (re * re + im * im)
  | otherwise = case scaledDown z of (k, x :+ y) -> scaleFloat k (sqrt (x * x + y * y))
phase (re :+ im) = if re == 0 && im == 0 then 0 else atan2 im re

-- | Whether the parts can be squared with no risk of overflow or underflow, even as Floats.
isModerate :: RealFloat a => Complex a -> Bool
isModerate (re :+ im) = let size = abs re + abs im in size < 1125899906842624 && size * 1048576 > 1

-- | Takes out a power of two, which loses nothing.
scaledDown :: RealFloat a => Complex a -> (Int, Complex a)
scaledDown z@(re :+ im) = (k, fmap (scaleFloat (negate k)) z)
  where k = max (exponent re) (exponent im)

-- | Multiplies by i, or by -i.
turnLeft, turnRight :: Num a => Complex a -> Complex a
turnLeft (re :+ im) = negate im :+ re
turnRight (re :+ im) = im :+ negate re

instance RealFloat a => Num (Complex a) where
  (a :+ b) + (c :+ d) = (a + c) :+ (b + d)
  (a :+ b) - (c :+ d) = (a - c) :+ (b - d)
  (a :+ b) * (c :+ d) = (a * c - b * d) :+ (a * d + b * c)
  negate (re :+ im) = negate re :+ negate im
  abs z = magnitude z :+ 0
  signum z = if z == 0 then 0 else let size = magnitude z in fmap (/ size) z
  fromInteger n = fromInteger n :+ 0

instance RealFloat a => Fractional (Complex a) where
  dividend@(a :+ b) / divisor@(c :+ d) = case if isModerate dividend && isModerate divisor then divisor else snd (scaledDown divisor) of
    x :+ y -> let size = c * x + d * y in ((a * x + b * y) / size) :+ ((b * x - a * y) / size)
  fromRational ratio = fromRational ratio :+ 0

instance RealFloat a => Floating (Complex a) where
  pi = pi :+ 0
  exp (re :+ im) = mkPolar (exp re) im
  log z = log (magnitude z) :+ phase z
  z ** w
    | w == 0 = 1
    | z == 0 = bySign 0 infinite
    | any isInfinite z = bySign infinite 0
    | otherwise = exp (log z * w)
    where
      infinite = (1 / 0) :+ 0
      bySign positive negative = case compare (realPart w) 0 of
        GT -> positive
        LT -> negative
        EQ -> (0 / 0) :+ (0 / 0)
  sqrt z@(re :+ im)
    | z == 0 = 0
    | re < 0 = lesser :+ signed greater
    | otherwise = greater :+ signed lesser
    where
      greater = sqrt ((magnitude z + abs re) / 2)
      lesser = abs im / (greater * 2)
      signed part = if im < 0 then negate part else part
  sin (re :+ im) = (sin re * cosh im) :+ (cos re * sinh im)
  cos (re :+ im) = (cos re * cosh im) :+ negate (sin re * sinh im)
  sinh (re :+ im) = (cos im * sinh re) :+ (sin im * cosh re)
  cosh (re :+ im) = (cos im * cosh re) :+ (sin im * sinh re)
  asin z = turnRight (log (turnLeft z + sqrt (1 - z * z)))
  acos z = turnRight (log (z + turnLeft (sqrt (1 - z * z))))
  atan z@(re :+ im) = turnRight (log (((1 - im) :+ re) / sqrt (1 + z * z)))
  asinh z = log (z + sqrt (z * z + 1))
  acosh z = log (z + sqrt (z + 1) * sqrt (z - 1))
  atanh z = 0.5 * log ((1 + z) / (1 - z))

instance Applicative Complex where
  pure x = x :+ x
  (f :+ g) <*> (x :+ y) = f x :+ g y

instance Monad Complex where
  (x :+ y) >>= f = realPart (f x) :+ imagPart (f y)
