{-# LANGUAGE BangPatterns #-}
-- | Lengths of a text's parts.
module Lazyvm.Text.Measure (measureOff, passing) where

import Lazyvm.Base (indexByte)
import Lazyvm.Packed (Slice (..))
import Lazyvm.Text.Type

-- | The bytes of so many characters, or the negated number of characters if there are fewer.
measureOff :: Int -> Text -> Int
measureOff wanted (Text (Slice bytes from to)) = go 0 from
  where
    go count at
      | count == wanted = at - from
      | at >= to = negate count
      | otherwise = go (count + 1) (at + width (indexByte bytes at))
    width lead = 1 + fromEnum (lead >= 0xC0) + fromEnum (lead >= 0xE0) + fromEnum (lead >= 0xF0)

-- | How many characters pass the test before one fails.
passing :: (Monad m, Num n) => (Char -> m Bool) -> String -> m n
passing test text = foldr (\c rest !n -> test c >>= \passes -> if passes then rest (n + 1) else return n) return text 0
{-# INLINE passing #-}
