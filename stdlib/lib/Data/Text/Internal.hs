{-# LANGUAGE BangPatterns, PatternSynonyms, ViewPatterns #-}
-- | A text as an array, an offset and a length in bytes.
module Data.Text.Internal
  ( Text (Text), text, textP, safe, empty, empty_, append, pack, firstf, mul, mul32, mul64, showText
  ) where

import Data.Int (Int32, Int64)
import Data.Text (append, empty, pack)
import qualified Data.Text.Array as Array
import Lazyvm.Packed (Slice (..))
import Lazyvm.Packed.Utf8 (valid)
import Lazyvm.Text.Array
import Lazyvm.Text.Type (Text, sliceOf, textOf)

infixl 7 `mul`, `mul32`, `mul64`

pattern Text :: Array -> Int -> Int -> Text
pattern Text array offset count <- (parts -> (array, offset, count))
  where Text array offset count = textOf (Slice (arrayBytes array) offset (offset + count))
{-# COMPLETE Text #-}

parts :: Text -> (Array, Int, Int)
parts (sliceOf -> Slice bytes from to) = let { !array = toArray bytes; !count = to - from } in (array, from, count)
{-# INLINE parts #-}

-- | An empty text does not keep the array.
text, textP :: Array -> Int -> Int -> Text
text array offset count = if count == 0 then empty else Text array offset count
textP = text
{-# INLINE text #-}

safe :: Char -> Char
safe = valid

empty_ :: Text
empty_ = empty

firstf :: (a -> c) -> Maybe (a, b) -> Maybe (c, b)
firstf f = fmap (\(x, y) -> (f x, y))

checkedProduct :: Integral n => n -> n -> n
checkedProduct x y = if toInteger x * toInteger y == toInteger (x * y) then x * y else errorWithoutStackTrace "overflow"

mul :: Int -> Int -> Int
mul = checkedProduct

mul32 :: Int32 -> Int32 -> Int32
mul32 = checkedProduct

mul64 :: Int64 -> Int64 -> Int64
mul64 = checkedProduct

showText :: Text -> String
showText (Text array offset count) = unwords ["Text", show (Array.toList array offset count), show offset, show count]
