-- Every operation of the fixed-width integers and Natural, at and around their bounds.
{-# LANGUAGE ScopedTypeVariables #-}
import Control.Exception
import Data.Bits
import Data.Int
import Data.Ix
import Data.Word
import GHC.Float
import Numeric.Natural
import Text.Read (readMaybe)

attempt :: Show a => a -> IO String
attempt x = (show x <$ evaluate (length (show x))) `catch` \e -> return ('!' : show (e :: SomeException))

line :: Show a => String -> [a] -> IO ()
line name xs = mapM attempt xs >>= putStrLn . unwords . (name :)

exercise :: forall a. (Integral a, Bounded a, FiniteBits a, Ix a, Show a, Read a) => a -> IO ()
exercise _ = do
  line "values" values
  line "unary" [f x | f <- [negate, abs, signum, complement], x <- values]
  line "binary" [f x y | f <- [(+), (-), (*), (.&.), (.|.), xor, max], (x, y) <- zip values (drop 2 values)]
  line "divide" [f x y | f <- [quotRem, divMod], x <- [minBound, maxBound, -7 :: a], y <- [-1, 2]]
  line "edges" [rem minBound (-1), mod minBound (-1), div 1 0, succ maxBound, pred minBound, toEnum (-129) :: a]
  line "shift" [f (-91 :: a) n | f <- [shift, rotate], n <- [0, 3, -3, width - 1, width, -width, 64, 67]]
  line "count" [f x | f <- [popCount, countLeadingZeros, countTrailingZeros, fromEnum], x <- values]
  line "bits" [(bit n :: a, testBit (-1 :: a) n) | n <- [0, width - 1, width]]
  line "enum" [[maxBound - 1 ..], [minBound + 1, minBound ..], take 4 [minBound, maxBound ..], range (1, 3 :: a)]
  line "convert" [(toInteger x, fromIntegral (x `div` 4096) :: Double, fromIntegral x :: Int8, fromIntegral x :: Word) | x <- values]
  line "text" [(Just x, readMaybe s :: Maybe a) | (x, s) <- zip values ["300", "-3", "0x1F", "1.0", " (7) "]]
  print (truncate (100.7 :: Double) :: a, index (3, 9) (5 :: a), isSigned (0 :: a), gcd 12 (18 :: a))
  where
    values = [minBound, -1, 0, 1, 100, maxBound] :: [a]
    width = finiteBitSize (0 :: a)

main :: IO ()
main = do
  exercise (0 :: Int8) >> exercise (0 :: Int16) >> exercise (0 :: Int32) >> exercise (0 :: Int64)
  exercise (0 :: Word8) >> exercise (0 :: Word16) >> exercise (0 :: Word32) >> exercise (0 :: Word64)
  print (byteSwap16 0x1234, byteSwap32 0x12345678, byteSwap64 0x0123456789ABCDEF)
  print (bitReverse8 0x13, bitReverse16 0x1234, bitReverse32 0x12345678, bitReverse64 0x0123456789ABCDEF)
  print (castDoubleToWord64 (-1.5), castFloatToWord32 (-1.5), castWord32ToFloat 0x3DCCCCCD, castWord64ToDouble 1)
  line "natural" [2 ^ 70, 1 - 2, negate 0, pred 0, toEnum (-1), fromInteger (-1), clearBit 7 1, complement 1 :: Natural]
  print ([5, 3 ..] :: [Natural], map readMaybe ["-3", "3"] :: [Maybe Natural], divMod 17 (5 :: Natural))
