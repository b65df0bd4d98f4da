-- | UTF-16, with a choice of what a failure does.
module GHC.IO.Encoding.UTF16 (utf16, mkUTF16, utf16le, mkUTF16le, utf16be, mkUTF16be) where

import Lazyvm.IO.Encoding
import Lazyvm.IO.Recovery

mkUTF16, mkUTF16le, mkUTF16be :: CodingFailureMode -> TextEncoding
mkUTF16 = recovering utf16
mkUTF16le = recovering utf16le
mkUTF16be = recovering utf16be
