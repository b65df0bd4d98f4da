{-# LANGUAGE BangPatterns, GeneralizedNewtypeDeriving #-}
-- | The type of strict texts, which hold valid UTF-8, and its failures.
module Lazyvm.Text.Type where

import Control.DeepSeq (NFData (..))
import Data.String (IsString (..))
import Lazyvm.Packed
import Lazyvm.Packed.Utf8 (packSlice, unpackSlice)
import Text.Printf (PrintfArg (..), formatString)

-- | The order of UTF-8 bytes is the order of code points.
newtype Text = Text Slice
  deriving (Eq, Ord, Semigroup, Monoid)

instance Show Text where
  showsPrec d (Text slice) = showsPrec d (unpackSlice slice)

instance Read Text where
  readsPrec d input = [(fromString text, rest) | (text, rest) <- readsPrec d input]

instance IsString Text where
  fromString text = Text (packSlice text)

instance NFData Text where
  rnf !_ = ()

instance PrintfArg Text where
  formatArg (Text slice) = formatString (unpackSlice slice)

-- | For the module that has a pattern of the constructor's name.
textOf :: Slice -> Text
textOf slice = Text slice

sliceOf :: Text -> Slice
sliceOf (Text slice) = slice

-- | Both sides of an offset into the underlying bytes.
cutAt :: Int -> Text -> (Text, Text)
cutAt !at (Text (Slice bytes from to)) = (Text (Slice bytes from at), Text (Slice bytes at to))
{-# INLINE cutAt #-}

-- | GHC's messages name the stream functions that some operations are made of.
failEmpty :: String -> a
failEmpty caller
  | caller == "head" = failIn streams caller "Empty stream"
  | caller `elem` ["maximum", "minimum", "foldl1", "foldl1'", "foldr1"] = failIn streams (filter (/= '\'') caller) "Internal error"
  | otherwise = failIn "Data.Text" caller "empty input"
{-# NOINLINE failEmpty #-}

failIndex :: (Ord n, Num n) => n -> n -> a
failIndex n _ = failIn streams "index" (if n < 0 then "Negative index" else "Index too large")
{-# NOINLINE failIndex #-}

streams :: String
streams = "Data.Text.Internal.Fusion.Common"
