-- | The types of packed paths.
module System.OsPath.Types
  ( OsPath, PlatformPath, PosixPath, WindowsPath, OsString, OsChar, PosixString, PosixChar, WindowsString, WindowsChar
  ) where

import System.OsString.Internal.Types

type OsPath = OsString
type PlatformPath = PosixPath
type PosixPath = PosixString
type WindowsPath = WindowsString
