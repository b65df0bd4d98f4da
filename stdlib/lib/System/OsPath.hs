{-# LANGUAGE CPP #-}
-- | The functions of System.FilePath, for packed paths.
module System.OsPath (OsPath, module System.OsString, module System.OsPath) where

import qualified System.FilePath as String
import System.OsPath.Types (OsPath)
import System.OsString

#define PATH OsPath
#define CHAR OsChar
#include "../Lazyvm/FilePath/Packed.inc"
