-- | Asks whether a descriptor is a terminal.
module System.Posix.Terminal (queryTerminal) where

import System.IO (hIsTerminalDevice)
import System.IO.Error (catchIOError)
import System.Posix.IO (fdToHandle)
import System.Posix.Types (Fd)

queryTerminal :: Fd -> IO Bool
queryTerminal fd = (fdToHandle fd >>= hIsTerminalDevice) `catchIOError` \_ -> return False
