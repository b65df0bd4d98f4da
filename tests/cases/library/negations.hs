-- A long integer shares its limbs with its negation, which every operation must see through.
import Data.Bits
import Data.Ratio

-- | The negation, by another way.
opposite :: Integer -> Integer
opposite x = x * (-1)
{-# NOINLINE opposite #-}

negated :: Integer -> Integer
negated x = negate x
{-# NOINLINE negated #-}

unary :: Integer -> [Integer]
unary x =
  [ x, negated x, abs x, signum x, complement x, shiftL x 70, shiftR x 70, x `mod` 1000003, x `rem` 8
  , toInteger (fromInteger x :: Int), toInteger (fromInteger x :: Word), toInteger (popCount x), read (show x)
  , truncate (fromInteger (shiftR x 2000) :: Double), numerator (x % 6) ]
  ++ [toInteger (fromEnum (testBit x n)) | n <- [0, 1, 62, 63, 64, 65, 200, 5000]]

binary :: Integer -> Integer -> [Integer]
binary x y = [x + y, x - y, x * y, gcd x y, x .&. y, x .|. y, xor x y, toInteger (fromEnum (compare x y))]
  ++ if y == 0 then [] else [quot x y, rem x y, div x y, mod x y]

numbers :: [Integer]
numbers = [sign * n | sign <- [1, -1], n <- [0, 5, 2 ^ 61, 2 ^ 64 - 1, 2 ^ 128 - 1, 2 ^ 128, 3 ^ 90, 7 ^ 800]]

main :: IO ()
main = do
  print [x | x <- numbers, unary (negated x) /= unary (opposite x) || negated (negated x) /= x]
  print [ (x, y) | x <- numbers, y <- numbers
        , binary (negated x) (negated y) /= binary (opposite x) (opposite y) || binary y (negated x) /= binary y (opposite x) ]
  print (unary (negated (3 ^ 90)))
  print (unary (negated (-(2 ^ 128))))
  print (sum (take 3001 (iterate negated (3 ^ 90))))
  putStrLn (case negated (2 ^ 128) of { -340282366920938463463374607431768211456 -> "matched"; _ -> "missed" })
