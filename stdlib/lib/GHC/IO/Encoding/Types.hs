{-# LANGUAGE ExistentialQuantification, PatternSynonyms, ViewPatterns #-}
-- | Encodings that a program defines, by functions on buffers. "GHC.Foreign" can use them, but no handle can.
module GHC.IO.Encoding.Types
  ( TextEncoding (TextEncoding, textEncodingName, mkTextDecoder, mkTextEncoder)
  , BufferCodec (..), TextEncoder, TextDecoder, CodeBuffer, EncodeBuffer, DecodeBuffer, CodingProgress (..)
  ) where

import Data.Word (Word8)
import GHC.IO.Buffer
import Lazyvm.Base (unsafeCoerce)
import Lazyvm.IO.Handle (utf8)
import Lazyvm.IO.Types (Codec (..), IOErrorType (..), IOException (..), TextEncoding (encodingName, textCodec))

data CodingProgress = InputUnderflow | OutputUnderflow | InvalidSequence deriving (Eq, Show)

type CodeBuffer from to = Buffer from -> Buffer to -> IO (CodingProgress, Buffer from, Buffer to)
type DecodeBuffer = CodeBuffer Word8 Char
type EncodeBuffer = CodeBuffer Char Word8

data BufferCodec from to state = BufferCodec
  { encode :: CodeBuffer from to
  , recover :: Buffer from -> Buffer to -> IO (Buffer from, Buffer to)
  , close :: IO ()
  , getState :: IO state
  , setState :: state -> IO ()
  }

type TextDecoder state = BufferCodec Word8 CharBufElem state
type TextEncoder state = BufferCodec CharBufElem Word8 state

data Parts = forall d e. Parts String (IO (TextDecoder d)) (IO (TextEncoder e))

pattern TextEncoding :: () => forall d e. String -> IO (TextDecoder d) -> IO (TextEncoder e) -> TextEncoding
pattern TextEncoding { textEncodingName, mkTextDecoder, mkTextEncoder } <- (parts -> Parts textEncodingName mkTextDecoder mkTextEncoder)
  where TextEncoding name decoder encoder = utf8 { encodingName = name, textCodec = OnBuffers (unsafeCoerce (Parts name decoder encoder)) }

parts :: TextEncoding -> Parts
parts encoding = case textCodec encoding of
  OnBuffers converters -> unsafeCoerce converters
  _ -> Parts name refuse refuse
  where
    name = encodingName encoding
    refuse :: IO (BufferCodec from to ())
    refuse = ioError (IOError Nothing UnsupportedOperation name "a built-in encoding has no functions on buffers" Nothing Nothing)
