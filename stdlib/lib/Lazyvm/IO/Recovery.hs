-- | Built-in encodings that recover from failures.
module Lazyvm.IO.Recovery (CodingFailureMode, TextEncoding, recovering) where

import GHC.IO.Encoding.Failure
import Lazyvm.IO.Types

recovering :: TextEncoding -> CodingFailureMode -> TextEncoding
recovering encoding ErrorOnCodingFailure = encoding
recovering (TextEncoding name _) mode = TextEncoding name (Named (name ++ codingFailureModeSuffix mode))
