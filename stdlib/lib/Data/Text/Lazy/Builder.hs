{-# LANGUAGE GeneralizedNewtypeDeriving #-}
-- | Texts that are put together from pieces in linear time.
module Data.Text.Lazy.Builder
  ( Builder, toLazyText, toLazyTextWith, singleton, fromText, fromLazyText, fromString, flush
  ) where

import qualified Data.String as String
import Lazyvm.Packed.Builder (Writes, charUtf8, each, runWrites)
import qualified Lazyvm.Packed.Builder as Writes
import Lazyvm.Packed.Utf8 (valid)
import Lazyvm.Text.Lazy
import qualified Lazyvm.Text.Type as Strict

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

-- | Buffers grow by themselves, so the hint at their size is ignored.
toLazyTextWith :: Int -> Builder -> Text
toLazyTextWith _ builder = toLazyText builder

singleton :: Char -> Builder
singleton c = Builder (charUtf8 (valid c))
{-# INLINE singleton #-}

fromString :: String -> Builder
fromString text = Builder (each (charUtf8 . valid) text)

fromText :: Strict.Text -> Builder
fromText (Strict.Text slice) = Builder (Writes.slice slice)

fromLazyText :: Text -> Builder
fromLazyText text = foldrChunks (\piece rest -> fromText piece <> rest) mempty text

flush :: Builder
flush = Builder Writes.flush
