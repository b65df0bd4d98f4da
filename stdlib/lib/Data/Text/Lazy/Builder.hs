-- | Texts that are put together from pieces in linear time.
module Data.Text.Lazy.Builder
  ( Builder, toLazyText, toLazyTextWith, singleton, fromText, fromLazyText, fromString, flush
  ) where

import Lazyvm.Packed.Builder (charUtf8)
import qualified Lazyvm.Packed.Builder as Writes
import Lazyvm.Packed.Utf8 (valid)
import Lazyvm.Text.Builder
import Lazyvm.Text.Lazy
import qualified Lazyvm.Text.Type as Strict

-- | Buffers grow by themselves, so the hint at their size is ignored.
toLazyTextWith :: Int -> Builder -> Text
toLazyTextWith _ builder = toLazyText builder

singleton :: Char -> Builder
singleton c = Builder (charUtf8 (valid c))
{-# INLINE singleton #-}

fromText :: Strict.Text -> Builder
fromText (Strict.Text slice) = Builder (Writes.slice slice)

fromLazyText :: Text -> Builder
fromLazyText text = foldrChunks (\piece rest -> fromText piece <> rest) mempty text

flush :: Builder
flush = Builder Writes.flush
