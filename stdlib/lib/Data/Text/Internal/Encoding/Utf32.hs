-- | The code units of UTF-32.
module Data.Text.Internal.Encoding.Utf32 (validate) where

import Data.Word (Word32)

validate :: Word32 -> Bool
validate unit = unit < 0xD800 || unit > 0xDFFF && unit <= 0x10FFFF
