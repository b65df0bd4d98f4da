-- Float's functions have the digits of the C library's single-precision ones, and encodeFloat rounds once.
import Numeric (expm1, log1mexp, log1p, log1pexp)

main :: IO ()
main = do
  let xs = [fromIntegral i / 97 | i <- [-96 .. 96 :: Int]] :: [Float]
      digest f = foldl (\h x -> (h * 31 + fst (decodeFloat (f x))) `mod` 1000000007) 0 xs
  print (map digest [exp, expm1, log . (+ 1), log1p, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh])
  print (map digest [asinh, acosh . (+ 2), atanh, (2.5 **), logBase 3 . (+ 1), log1pexp . (* 30), log1mexp . subtract 1, atan2 0.3])
  print [encodeFloat m e :: Double | m <- [0, 3, -7, 2 ^ 53 - 1, 2 ^ 53 + 1], e <- [-1076, -1075, -1023, -1022, -60, 970, 1023, 1024]]
