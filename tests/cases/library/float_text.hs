-- Floats to and from text and exact numbers, at the edges of their range.
import Data.Complex
import Data.Ratio
import Numeric
import Text.Read (readMaybe)

main :: IO ()
main = do
  let xs = [0, -0, 0.05, 0.1, 0.25, 0.35, 0.5, 1.5, 9.995, 99.5, 1234567.8, 1e7, 1e21, 1e23, 5e-324, 0 / 0, -1 / 0] :: [Double]
  print xs
  print (map realToFrac (drop 2 (take 14 xs)) :: [Float])
  sequence_ [putStrLn (unwords [f d x "" | x <- take 14 xs]) | f <- [showEFloat, showFFloat, showGFloat, showFFloatAlt, showGFloatAlt], d <- [Nothing, Just 0, Just 1]]
  putStrLn (unwords [showHFloat x "" | x <- xs])
  print [floatToDigits base x | base <- [2, 16], x <- [0.1, 255, 5e-324 :: Double]]
  print (map decodeFloat [1, -0.3, 5e-324, 1 / 0 :: Double], map decodeFloat [1, -0.3, 1e-45, 1 / 0 :: Float])
  print (map fromRational [1 % 3, 10 ^ 400 % 3, 1 % 10 ^ 400, 3 % 2 ^ 1075, 1 % 2 ^ 1075, (2 ^ 53 + 1) % 1, (2 ^ 53 + 3) % 1] :: [Double])
  print (map fromRational [1 % 3, 16777217, 16777219, 3 % 2 ^ 150, 10 ^ 39] :: [Float])
  print (map fromInteger [2 ^ 53 + 1, 2 ^ 62 + 513, 2 ^ 64 + 2049, product [1 .. 25], negate (product [1 .. 30]), 2 ^ 1024] :: [Double])
  print (map readMaybe ["1", "1.", ".5", "-1e-400", "1e999999999999", "0x10", " (NaN) ", "- 2.5E+1"] :: [Maybe Double])
  print ([0.1 .. 1], [0.1, 0.2 .. 1], [3, 2.5 .. 1.2 :: Float], take 3 [1e16 ..])
  print [(truncate x, round x, ceiling x, floor x) | x <- [-2.5, -0.5, 0.5, 1.5, 1e19 :: Double]]
  print (map properFraction [-2, -0, -0.25, 1e20 :: Double])
  print [atan2 y x | y <- [-1, -0, 0, 1], x <- [-1, -0, 0, 1 :: Double]]
  print (scaleFloat maxBound 1, scaleFloat (-1074) 1, significand 8, exponent 8, exponent 0, 1.1 ^ 37, 1.1 ^^ (-11))
  print (log1p 1e-20, expm1 1e-20, log1pexp 50, logBase 2 1024, signum (-0.0), max (0 / 0) 1)
  print [approxRational x 0.01 | x <- [-pi, 0.005, 0.333, 2]]
  mapM_ (\f -> print (map f [1 :+ 2, (-0.5) :+ 0, 1e-9 :+ (-1e-9) :: Complex Double])) [sqrt, recip, signum, log, tan, tanh, asin, acos, atan, asinh, acosh, atanh, (** 2)]
