{-# LANGUAGE CPP #-}
-- | Strings of 16-bit units, as Windows takes them.
module System.OsString.Windows (WindowsString, WindowsChar, module System.OsString.Windows) where

import qualified System.OsPath.Data.ByteString.Short.Word16 as Units
import System.IO (utf16le)

#define STRING WindowsString
#define CHAR WindowsChar
#define UNICODE utf16le
#define ENCODE_NAME encodeWithBaseWindows
#define DECODE_NAME decodeWithBaseWindows
#define FROM_BYTES (either throwM return . checkUcs2)
#include "../../Lazyvm/FilePath/Strings.inc"
