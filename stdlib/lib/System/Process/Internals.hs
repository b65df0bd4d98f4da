-- | The parts of GHC's module that need no descriptors.
module System.Process.Internals
  ( CreateProcess (..), CmdSpec (..), StdStream (..), ProcessHandle, CGid, GroupID, UserID
  , createProcess_, createPipe, interruptProcessGroupOf, translate
  ) where

import System.Posix.Types (CGid, GroupID, UserID)
import System.Process

-- | Quotes a word for a POSIX shell.
translate :: String -> String
translate word = showCommandForUser word []
