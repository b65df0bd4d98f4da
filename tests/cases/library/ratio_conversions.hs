-- fromRational keeps a Rational as it is, and reduces a ratio whose parts have overflowed.
import Data.Int (Int8)
import Data.Ratio

main :: IO ()
main = do
  print (map fromRational [0, 6 % 4, -(2 ^ 70) % 3] :: [Rational])
  print (map fromRational [6 % 4, 258 % 5, 259 % 6, 1 % 255] :: [Ratio Int8])
  print (realToFrac (0.375 :: Double) :: Rational, 1.25 :: Ratio Int)
