{-# LANGUAGE RankNTypes #-}
-- | Builders that know their length, and so fill one array.
module Data.Text.Internal.StrictBuilder
  ( StrictBuilder (..), toText, fromChar, fromText, unsafeFromByteString, unsafeFromWord8
  ) where

import Data.Word (Word8)
import Lazyvm.Base (ST)
import Lazyvm.ByteString.Type (ByteString (..))
import Lazyvm.Packed
import Lazyvm.Packed.Utf8 (singleSlice)
import Lazyvm.Text.Array
import Lazyvm.Text.Type

data StrictBuilder = StrictBuilder { sbLength :: !Int, sbWrite :: forall s. MArray s -> Int -> ST s () }

instance Semigroup StrictBuilder where
  StrictBuilder m first <> StrictBuilder n second = StrictBuilder (m + n) (\array at -> first array at >> second array (at + m))

instance Monoid StrictBuilder where
  mempty = fromSlice noBytes

fromSlice :: Slice -> StrictBuilder
fromSlice slice = StrictBuilder (size slice) (\array -> pour slice (mutableBytes array))

toText :: StrictBuilder -> Text
toText (StrictBuilder count write) = Text (create count (\bytes -> write (toMutable bytes) 0))

fromChar :: Char -> StrictBuilder
fromChar c = fromSlice (singleSlice c)

fromText :: Text -> StrictBuilder
fromText (Text slice) = fromSlice slice

unsafeFromByteString :: ByteString -> StrictBuilder
unsafeFromByteString (ByteString slice) = fromSlice slice

unsafeFromWord8 :: Word8 -> StrictBuilder
unsafeFromWord8 byte = fromSlice (oneByte (fromIntegral byte))
