{-# LANGUAGE BangPatterns, CPP #-}
-- | Between strict texts and byte strings. Valid UTF-8 passes either way without a copy.
module Data.Text.Encoding
  ( decodeUtf8, decodeUtf8', decodeUtf8With, decodeASCII, decodeLatin1, encodeUtf8, encodeUtf8Builder
  , Decoding (..), streamDecodeUtf8, streamDecodeUtf8With
  , {-# YIELDING #-}, decodeUtf8Lenient, decodeASCII', decodeASCIIPrefix, encodeUtf8BuilderEscaped
  , decodeUtf16LE, decodeUtf16BE, decodeUtf32LE, decodeUtf32BE
  , decodeUtf16LEWith, decodeUtf16BEWith, decodeUtf32LEWith, decodeUtf32BEWith
  , encodeUtf16LE, encodeUtf16BE, encodeUtf32LE, encodeUtf32BE
  , Utf8State, startUtf8State, validateUtf8Chunk, validateUtf8More, decodeUtf8Chunk, decodeUtf8More
  , StrictBuilder, strictBuilderToText, textToStrictBuilder
  ) where

import Control.Exception (evaluate, try)
import Data.ByteString.Builder (Builder, byteString)
import qualified Data.ByteString.Builder.Prim as Prim
import qualified Data.ByteString as Bytes
import Data.Text.Encoding.Error
import Data.Text.Internal.StrictBuilder
import Data.Word (Word8)
import Lazyvm.ByteString.Type (ByteString (..))
import Lazyvm.Bytes (validUtf8)
import Lazyvm.Mutable (unsafePerformIO)
import Lazyvm.Packed (Slice (..))
import Lazyvm.Packed.Utf8 (fromLatin1, fromUtf8)
import Lazyvm.Text.Type (Text (..))
import Lazyvm.Text.Wide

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
data Decoding = Some !Text !ByteString (ByteString -> Decoding)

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

decodeASCIIPrefix :: ByteString -> (Text, ByteString)
decodeASCIIPrefix input = case Bytes.span (< 0x80) input of (ByteString ascii, rest) -> (Text ascii, rest)

decodeASCII' :: ByteString -> Maybe Text
decodeASCII' input = case decodeASCIIPrefix input of (text, rest) -> if Bytes.null rest then Just text else Nothing

-- | The encoder sees only the ASCII characters.
encodeUtf8BuilderEscaped :: Prim.BoundedPrim Word8 -> Text -> Builder
encodeUtf8BuilderEscaped escape text =
  Prim.primMapByteStringBounded (Prim.condB (< 0x80) escape (Prim.liftFixedToBounded Prim.word8)) (encodeUtf8 text)
{-# INLINE encodeUtf8BuilderEscaped #-}

-- UTF-8, a piece at a time

-- | The bytes so far of an unfinished character.
newtype Utf8State = Utf8State ByteString
  deriving (Eq, Show)

startUtf8State :: Utf8State
startUtf8State = Utf8State Bytes.empty

-- | Where the last whole character ends, which may be before the input, and how to go on unless what follows is invalid.
validateUtf8More :: Utf8State -> ByteString -> (Int, Maybe Utf8State)
validateUtf8More (Utf8State left) input = (Bytes.length whole - Bytes.length left, if canGoOn then Just (Utf8State rest) else Nothing)
  where
    (whole, rest) = spanValid (left <> input)
    canGoOn = Bytes.null rest || Bytes.length rest < 4 && any completes [0x80, 0xBF]
    completes byte = not (Bytes.null (fst (spanValid (rest <> Bytes.replicate 3 byte))))
    spanValid bytes@(ByteString (Slice block from to)) = Bytes.splitAt (validUtf8 block from (to - from) - from) bytes

validateUtf8Chunk :: ByteString -> (Int, Maybe Utf8State)
validateUtf8Chunk = validateUtf8More startUtf8State

decodeUtf8More :: Utf8State -> ByteString -> (StrictBuilder, ByteString, Maybe Utf8State)
decodeUtf8More state@(Utf8State left) input = case validateUtf8More state input of
  (end, next)
    | end <= 0 -> (mempty, input, next)
    | otherwise -> (unsafeFromByteString left <> unsafeFromByteString (Bytes.take end input), Bytes.drop end input, next)

decodeUtf8Chunk :: ByteString -> (StrictBuilder, ByteString, Maybe Utf8State)
decodeUtf8Chunk = decodeUtf8More startUtf8State

strictBuilderToText :: StrictBuilder -> Text
strictBuilderToText = toText

textToStrictBuilder :: Text -> StrictBuilder
textToStrictBuilder = fromText

-- UTF-16 and UTF-32

decodeIn :: Wide -> OnDecodeError -> ByteString -> Text
decodeIn encoding onError input = fst (decodeWide "Data.Text.Internal.Encoding.Fusion" encoding onError True input)

encodeIn :: Wide -> Text -> ByteString
encodeIn = encodeWide

#include "../../Lazyvm/Text/Wide.inc"
