{-# LANGUAGE CPP #-}
-- | The functions of System.FilePath, for packed paths.
module System.OsPath (OsPath, module System.OsString, module System.OsPath) where

import qualified System.FilePath as String
import System.OsPath.Types (OsPath)
import System.OsString hiding (osstr)

#define PATH OsPath
#define CHAR OsChar
#define QUOTER osp
#include "../Lazyvm/FilePath/Packed.inc"
