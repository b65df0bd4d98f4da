-- | UTF-32, with a choice of what a failure does.
module GHC.IO.Encoding.UTF32 (utf32, mkUTF32, utf32le, mkUTF32le, utf32be, mkUTF32be) where

import Lazyvm.IO.Encoding
import Lazyvm.IO.Recovery

mkUTF32, mkUTF32le, mkUTF32be :: CodingFailureMode -> TextEncoding
mkUTF32 = recovering utf32
mkUTF32le = recovering utf32le
mkUTF32be = recovering utf32be
