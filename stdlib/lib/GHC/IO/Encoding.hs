-- | Text encodings, and the one that new handles get.
module GHC.IO.Encoding
  ( TextEncoding (textEncodingName), module Lazyvm.IO.Encoding
  , {-# YIELDING #-}, TextEncoding (..), BufferCodec (..), TextEncoder, TextDecoder, CodingProgress (..)
  ) where

import GHC.IO.Encoding.Types
import Lazyvm.IO.Encoding
