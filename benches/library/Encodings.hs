{-# LANGUAGE CPP, RecordWildCards, StrictData #-}
-- | Encodes, decodes and reads the texts of MODULE, whose bytes are those of BYTES. LAZY is defined for lazy ones.
module Main (main) where

import Control.Exception (evaluate, try)
import qualified BYTES as B
import Data.ByteString.Builder (toLazyByteString)
import Data.Text.Encoding.Error
import Harness
import qualified MODULE as T
import MODULE.Encoding
import MODULE.Read

data In = In { text :: T.Text, encoded, ascii, damaged :: B.ByteString, wholes, fractions :: [T.Text] }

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
