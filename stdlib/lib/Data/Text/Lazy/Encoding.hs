{-# LANGUAGE CPP #-}
-- | Between lazy texts and lazy byte strings.
module Data.Text.Lazy.Encoding
  ( decodeUtf8, decodeUtf8', decodeUtf8With, decodeASCII, decodeLatin1, encodeUtf8, encodeUtf8Builder
  , {-# YIELDING #-}, encodeUtf8BuilderEscaped, decodeUtf16LE, decodeUtf16BE, decodeUtf32LE, decodeUtf32BE
  , decodeUtf16LEWith, decodeUtf16BEWith, decodeUtf32LEWith, decodeUtf32BEWith
  , encodeUtf16LE, encodeUtf16BE, encodeUtf32LE, encodeUtf32BE
  ) where

import Control.Exception (evaluate, try)
import Data.ByteString.Builder (Builder, lazyByteString)
import Data.ByteString.Builder.Prim (BoundedPrim)
import Data.ByteString.Lazy (ByteString)
import qualified Data.ByteString.Lazy as Bytes
import qualified Data.Text.Encoding as Strict
import Data.Text.Encoding.Error
import Data.Text.Lazy (Text)
import qualified Data.Text.Lazy as Text
import Data.Word (Word8)
import Lazyvm.Mutable (unsafePerformIO)
import Lazyvm.Text.Lazy (chunk)
import Lazyvm.Text.Wide

encodeUtf8 :: Text -> ByteString
encodeUtf8 text = Bytes.fromChunks (map Strict.encodeUtf8 (Text.toChunks text))

encodeUtf8Builder :: Text -> Builder
encodeUtf8Builder text = lazyByteString (encodeUtf8 text)

decodeUtf8, decodeASCII, decodeLatin1 :: ByteString -> Text
decodeUtf8 input = decodeUtf8With strictDecode input
decodeASCII input = decodeUtf8 input
decodeLatin1 input = Text.fromChunks (map Strict.decodeLatin1 (Bytes.toChunks input))

decodeUtf8' :: ByteString -> Either UnicodeException Text
decodeUtf8' input = let text = decodeUtf8 input in unsafePerformIO (try (text <$ evaluate (length (Text.toChunks text))))

decodeUtf8With :: OnDecodeError -> ByteString -> Text
decodeUtf8With onError input = go mempty (Bytes.toChunks input)
  where
    go left [] = Text.fromStrict (Strict.decodeUtf8With onError left)
    go left (piece : rest) = case Strict.streamDecodeUtf8With onError (left <> piece) of
      Strict.Some text unfinished _ -> chunk text (go unfinished rest)

encodeUtf8BuilderEscaped :: BoundedPrim Word8 -> Text -> Builder
encodeUtf8BuilderEscaped escape text = foldMap (Strict.encodeUtf8BuilderEscaped escape) (Text.toChunks text)
{-# INLINE encodeUtf8BuilderEscaped #-}

-- UTF-16 and UTF-32

decodeIn :: Wide -> OnDecodeError -> ByteString -> Text
decodeIn encoding onError input = go mempty (Bytes.toChunks input)
  where
    decode = decodeWide "Data.Text.Lazy.Encoding.Fusion" encoding onError
    go left [] = Text.fromStrict (fst (decode True left))
    go left (piece : rest) = case decode False (left <> piece) of (text, unfinished) -> chunk text (go unfinished rest)

encodeIn :: Wide -> Text -> ByteString
encodeIn encoding text = Bytes.fromChunks (map (encodeWide encoding) (Text.toChunks text))

#include "../../../Lazyvm/Text/Wide.inc"
