{-# LANGUAGE BangPatterns #-}
-- | Between strict texts and byte strings. Valid UTF-8 passes either way without a copy.
module Data.Text.Encoding
  ( decodeUtf8, decodeUtf8', decodeUtf8With, decodeASCII, decodeLatin1, encodeUtf8, encodeUtf8Builder
  , Decoding (..), streamDecodeUtf8, streamDecodeUtf8With
  , {-# YIELDING #-}, decodeUtf8Lenient
  ) where

import Control.Exception (evaluate, try)
import Data.ByteString.Builder (Builder, byteString)
import qualified Data.ByteString as Bytes
import Data.Text.Encoding.Error
import Lazyvm.ByteString.Type (ByteString (..))
import Lazyvm.Mutable (unsafePerformIO)
import Lazyvm.Packed.Utf8 (fromLatin1, fromUtf8)
import Lazyvm.Text.Type (Text (..))

encodeUtf8 :: Text -> ByteString
encodeUtf8 (Text slice) = ByteString slice

encodeUtf8Builder :: Text -> Builder
encodeUtf8Builder text = byteString (encodeUtf8 text)

decodeUtf8, decodeASCII, decodeLatin1 :: ByteString -> Text
decodeUtf8 input = decodeUtf8With strictDecode input
decodeASCII input = decodeUtf8 input
decodeLatin1 (ByteString slice) = Text (fromLatin1 slice)

decodeUtf8' :: ByteString -> Either UnicodeException Text
decodeUtf8' input = unsafePerformIO (try (evaluate (decodeUtf8 input)))

decodeUtf8With :: OnDecodeError -> ByteString -> Text
decodeUtf8With onError input = decodeAs "decodeUtf8" onError input

-- | The handler sees each bad byte alone.
decodeAs :: String -> OnDecodeError -> ByteString -> Text
decodeAs caller onError (ByteString slice) = Text (fromUtf8 (\byte -> onError cause (Just $! fromIntegral byte)) slice)
  where cause = "Data.Text.Internal.Encoding." ++ caller ++ ": Invalid UTF-8 stream"

-- | The text so far, the bytes of an unfinished character, and how to go on.
data Decoding = Some Text ByteString (ByteString -> Decoding)

instance Show Decoding where
  showsPrec d (Some text left _) =
    showParen (d > 10) (showString "Some " . shows text . showChar ' ' . shows left . showString " _")

streamDecodeUtf8 :: ByteString -> Decoding
streamDecodeUtf8 input = streamDecodeUtf8With strictDecode input

streamDecodeUtf8With :: OnDecodeError -> ByteString -> Decoding
streamDecodeUtf8With onError input =
  Some (decodeAs "streamDecodeUtf8With" onError whole) left (streamDecodeUtf8With onError . (left <>))
  where
    !(whole, left) = Bytes.splitAt (Bytes.length input - unfinished) input
    (before, trail) = Bytes.spanEnd (\byte -> byte >= 0x80 && byte < 0xC0) input
    unfinished = case Bytes.unsnoc before of
      Just (_, lead) | lead >= 0xC2, Bytes.length trail < 1 + fromEnum (lead >= 0xE0) + fromEnum (lead >= 0xF0) -> Bytes.length trail + 1
      _ -> 0

decodeUtf8Lenient :: ByteString -> Text
decodeUtf8Lenient = decodeUtf8With lenientDecode
