-- | File paths in this system's syntax.
module System.FilePath (module System.FilePath.Posix) where

import System.FilePath.Posix
