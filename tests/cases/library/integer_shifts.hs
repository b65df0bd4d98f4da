-- Shifts and tests of bits agree with arithmetic, on both sides of the sizes that an Int can stand for.
import Data.Bits

numbers :: [Integer]
numbers = [s * (2 ^ e + d) | s <- [1, -1], e <- [0, 1, 30, 60, 61, 62, 63, 64 :: Int], d <- [-1, 0, 1]]

main :: IO ()
main = do
  let holds law = and [law x n | x <- numbers, n <- [0 .. 3] ++ [31 .. 34] ++ [59 .. 66]]
  print (holds (\x n -> shiftL x n == x * 2 ^ n), holds (\x n -> shiftR x n == x `div` 2 ^ n))
  print (holds (\x n -> testBit x n == odd (x `div` 2 ^ n)), holds (\_ n -> bit n == (2 ^ n :: Integer)))
  print (map popCount numbers)
