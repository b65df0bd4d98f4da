{-# LANGUAGE CPP #-}
-- | The functions of System.FilePath.Windows, for packed paths.
module System.OsPath.Windows (WindowsPath, module System.OsString.Windows, module System.OsPath.Windows) where

import qualified System.FilePath.Windows as String
import System.OsPath.Types (WindowsPath)
import System.OsString.Windows hiding (fromBytes, pstr)

#define PATH WindowsPath
#define CHAR WindowsChar
#define QUOTER pstr
#include "../../Lazyvm/FilePath/Packed.inc"
