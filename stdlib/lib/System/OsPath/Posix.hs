{-# LANGUAGE CPP #-}
-- | The functions of System.FilePath.Posix, for packed paths.
module System.OsPath.Posix (PosixPath, module System.OsString.Posix, module System.OsPath.Posix) where

import qualified System.FilePath.Posix as String
import System.OsPath.Types (PosixPath)
import System.OsString.Posix hiding (fromBytes, pstr)

#define PATH PosixPath
#define CHAR PosixChar
#define QUOTER pstr
#include "../../Lazyvm/FilePath/Packed.inc"
