{-# LANGUAGE GeneralizedNewtypeDeriving #-}
-- | The type of text builders.
module Lazyvm.Text.Builder where

import qualified Data.String as String
import Lazyvm.Packed.Builder (Writes, charUtf8, each, runWrites)
import Lazyvm.Packed.Utf8 (valid)
import Lazyvm.Text.Lazy

newtype Builder = Builder Writes
  deriving (Semigroup, Monoid)

instance Eq Builder where
  x == y = toLazyText x == toLazyText y

instance Ord Builder where
  compare x y = compare (toLazyText x) (toLazyText y)

instance Show Builder where
  show builder = show (toLazyText builder)

instance String.IsString Builder where
  fromString text = fromString text

toLazyText :: Builder -> Text
toLazyText (Builder writes) = fromSlices (runWrites writes)

fromString :: String -> Builder
fromString text = Builder (each (charUtf8 . valid) text)
