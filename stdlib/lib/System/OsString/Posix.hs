{-# LANGUAGE CPP #-}
-- | Strings of bytes, as POSIX takes them.
module System.OsString.Posix (PosixString, PosixChar, module System.OsString.Posix) where

import qualified System.OsPath.Data.ByteString.Short as Units
import System.IO (utf8)

#define STRING PosixString
#define CHAR PosixChar
#define UNICODE utf8
#define ENCODE_NAME encodeWithBasePosix
#define DECODE_NAME decodeWithBasePosix
#define FROM_BYTES return
#include "../../Lazyvm/FilePath/Strings.inc"
