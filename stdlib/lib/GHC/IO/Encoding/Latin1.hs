-- | The encodings of one byte, with a choice of what a failure does.
module GHC.IO.Encoding.Latin1 (latin1, mkLatin1, latin1_checked, mkLatin1_checked, ascii, mkAscii) where

import Lazyvm.IO.Recovery
import Lazyvm.IO.Types

-- | Only 'latin1' writes the low byte of a character that it lacks, and so never fails.
latin1, latin1_checked, ascii :: TextEncoding
latin1 = TextEncoding "ISO-8859-1" LowByte
latin1_checked = TextEncoding "ISO-8859-1" Latin1
ascii = TextEncoding "ASCII" (Named "ASCII")

mkLatin1, mkLatin1_checked, mkAscii :: CodingFailureMode -> TextEncoding
mkLatin1 _ = latin1
mkLatin1_checked = recovering latin1_checked
mkAscii = recovering ascii
