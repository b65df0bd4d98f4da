-- | Whole numbers as text.
module Data.Text.Lazy.Builder.Int (decimal, hexadecimal) where

import qualified Lazyvm.Packed.Builder as Writes
import Lazyvm.Text.Builder
import Numeric (showHex)

decimal, hexadecimal :: Integral a => a -> Builder
decimal n = Builder (Writes.integerDecimal (toInteger n))
hexadecimal n
  | n < 0 = errorWithoutStackTrace "Data.Text.Lazy.Builder.Int.hexadecimal: applied to negative number"
  | toInteger n <= toInteger (maxBound :: Int) = Builder (Writes.hexadecimal (fromIntegral n))
  | otherwise = fromString (showHex (toInteger n) "")
