-- | UTF-8, with a choice of what a failure does.
module GHC.IO.Encoding.UTF8 (utf8, mkUTF8, utf8_bom, mkUTF8_bom) where

import Lazyvm.IO.Encoding
import Lazyvm.IO.Recovery

mkUTF8, mkUTF8_bom :: CodingFailureMode -> TextEncoding
mkUTF8 = recovering utf8
mkUTF8_bom = recovering utf8_bom
