{-# LANGUAGE CPP, RecordWildCards, StrictData #-}
-- | Encodes, decodes and reads the texts of MODULE, whose bytes are those of BYTES. LAZY is defined for lazy ones.
module Main (main) where

import Control.Exception (evaluate, try)
import qualified BYTES as B
import Data.ByteString.Builder (toLazyByteString)
import Data.ByteString.Builder.Prim (liftFixedToBounded, word8)
import Data.Text.Encoding.Error
import Harness
import qualified MODULE as T
import MODULE.Encoding
import MODULE.Read

data In = In { text :: T.Text, encoded, ascii, damaged, in16LE, in16BE, in32LE, in32BE :: B.ByteString, wholes, fractions :: [T.Text] }

main :: IO ()
main = measure (return . replicate 2 . input) cases

input :: Int -> In
input size = In {..}
  where
    prose = take size (cycle "The quick brown fox jumps over the lazy dog, on its way to a caf\233. ")
    text = force (T.pack prose)
    encoded = force (encodeUtf8 text)
    ascii = force (B.filter (< 128) encoded)
    damaged = force (B.pack (map (toEnum . fromEnum) prose))
    [in16LE, in16BE, in32LE, in32BE] = force (map ($ text) [encodeUtf16LE, encodeUtf16BE, encodeUtf32LE, encodeUtf32BE])
    wholes = force [T.pack (show (7919 * i)) | i <- shuffled (size `div` 8)]
    fractions = force [T.pack (show i ++ ".125e2") | i <- shuffled (size `div` 8)]

failure :: Maybe a -> IO Bool
failure outcome = fmap (either (\e -> const True (e :: UnicodeException)) (const False)) (try (evaluate outcome))

cases :: [Case In]
cases =
  [ "encodeUtf8" =: \In{..} -> encodeUtf8 text
  , "encodeUtf8Builder" =: \In{..} -> toLazyByteString (encodeUtf8Builder text)
  , "decodeUtf8" =: \In{..} -> decodeUtf8 encoded
  , "decodeUtf8'" =: \In{..} -> either (const Nothing) Just (decodeUtf8' encoded)
  , "decodeUtf8With" =: \In{..} -> decodeUtf8With lenientDecode encoded
  , "decodeASCII" =: \In{..} -> decodeASCII ascii
  , "decodeLatin1" =: \In{..} -> decodeLatin1 damaged
  , "decimal" =: \In{..} -> map (decimal :: Reader Int) wholes
  , "hexadecimal" =: \In{..} -> map (hexadecimal :: Reader Int) wholes
  , "signed" =: \In{..} -> map (signed decimal :: Reader Integer) wholes
  , "rational" =: \In{..} -> map (rational :: Reader Double) fractions
  , "double" =: \In{..} -> map double fractions
  , "encodeUtf16LE" =: \In{..} -> encodeUtf16LE text
  , "decodeUtf16LE" =: \In{..} -> decodeUtf16LE in16LE
  , "decodeUtf16LEWith" =: \In{..} -> decodeUtf16LEWith lenientDecode in16LE
  , "encodeUtf16BE" =: \In{..} -> encodeUtf16BE text
  , "decodeUtf16BE" =: \In{..} -> decodeUtf16BE in16BE
  , "decodeUtf16BEWith" =: \In{..} -> decodeUtf16BEWith lenientDecode in16BE
  , "encodeUtf32LE" =: \In{..} -> encodeUtf32LE text
  , "decodeUtf32LE" =: \In{..} -> decodeUtf32LE in32LE
  , "decodeUtf32LEWith" =: \In{..} -> decodeUtf32LEWith lenientDecode in32LE
  , "encodeUtf32BE" =: \In{..} -> encodeUtf32BE text
  , "decodeUtf32BE" =: \In{..} -> decodeUtf32BE in32BE
  , "decodeUtf32BEWith" =: \In{..} -> decodeUtf32BEWith lenientDecode in32BE
  , "encodeUtf8BuilderEscaped" =: \In{..} -> toLazyByteString (encodeUtf8BuilderEscaped (liftFixedToBounded word8) text)
#if !defined(LAZY) && MIN_VERSION_text(2,0,2)
  , "decodeUtf8Lenient" =: \In{..} -> decodeUtf8Lenient damaged
  , "decodeASCII'" =: \In{..} -> decodeASCII' ascii
  , "decodeASCIIPrefix" =: \In{..} -> decodeASCIIPrefix ascii
  , "validateUtf8Chunk" =: \In{..} -> fst (validateUtf8Chunk encoded)
  , "validateUtf8More" =: \In{..} -> fst (validateUtf8More startUtf8State encoded)
  , "startUtf8State" =: \In{..} -> snd (validateUtf8Chunk ascii) == Just startUtf8State
  , "decodeUtf8Chunk" =: \In{..} -> case decodeUtf8Chunk encoded of (done, left, _) -> (strictBuilderToText done, left)
  , "decodeUtf8More" =: \In{..} -> case decodeUtf8More startUtf8State encoded of (done, left, _) -> (strictBuilderToText done, left)
  , "textToStrictBuilder" =: \In{..} -> strictBuilderToText (textToStrictBuilder text)
  , "strictBuilderToText" =: \In{..} -> strictBuilderToText (foldMap textToStrictBuilder wholes)
#endif
#ifndef LAZY
  , "streamDecodeUtf8" =: \In{..} -> case streamDecodeUtf8 encoded of Some done left _ -> (done, left)
  , "streamDecodeUtf8With" =: \In{..} -> case streamDecodeUtf8With lenientDecode damaged of Some done left _ -> (done, left)
  , "lenientDecode" =: \In{..} -> decodeUtf8With lenientDecode damaged
  , "ignore" =: \In{..} -> decodeUtf8With ignore damaged
  , "replace" =: \In{..} -> decodeUtf8With (replace '?') damaged
  , "strictDecode" =! \In{..} -> failure (strictDecode "cause" (Just (B.head ascii)))
  , "strictEncode" =! \In{..} -> failure (strictEncode "cause" (Just (T.head text)))
#endif
  ]
