{-# LANGUAGE RankNTypes, UnboxedTuples #-}
-- | Makes a text by filling an array, and cuts one without a pair.
module Data.Text.Internal.Private (runText, span_, spanAscii_) where

import qualified Data.ByteString as Bytes
import qualified Data.Text as Text
import Data.Text.Array
import Data.Text.Encoding (encodeUtf8)
import Data.Text.Internal (Text, text)
import Data.Text.Unsafe (dropWord8, takeWord8)
import Data.Word (Word8)
import Lazyvm.Base (ST)
import Lazyvm.Mutable (runST)

runText :: (forall s. (MArray s -> Int -> ST s Text) -> ST s Text) -> Text
runText fill = runST (fill (\array count -> unsafeFreeze array >>= \frozen -> return $! text frozen 0 count))
{-# INLINE runText #-}

span_ :: (Char -> Bool) -> Text -> (# Text, Text #)
span_ test whole = case Text.span test whole of (front, back) -> (# front, back #)
{-# INLINE span_ #-}

spanAscii_ :: (Word8 -> Bool) -> Text -> (# Text, Text #)
spanAscii_ test whole = (# takeWord8 count whole, dropWord8 count whole #)
  where count = Bytes.length (Bytes.takeWhile test (encodeUtf8 whole))
{-# INLINE spanAscii_ #-}
