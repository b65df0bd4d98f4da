-- | Handles and their descriptors.
module GHC.IO.Handle.FD
  ( stdin, stdout, stderr, openFile, openBinaryFile, openFileBlocking, withFile, withBinaryFile, withFileBlocking
  , mkHandleFromFD, fdToHandle, handleToFd
  ) where

import Foreign.C.Types (CInt)
import GHC.IO.Device (IODeviceType)
import GHC.IO.FD (FD (..))
import Lazyvm.IO.Descriptor
import Lazyvm.IO.Handle (applyEncoding)
import Lazyvm.IO.Types
import System.IO
import System.Posix.Types (Fd (..))

-- | Opening a named pipe always waits for its other end.
openFileBlocking :: FilePath -> IOMode -> IO Handle
openFileBlocking = openFile

withFileBlocking :: FilePath -> IOMode -> (Handle -> IO a) -> IO a
withFileBlocking = withFile

fdToHandle :: CInt -> IO Handle
fdToHandle = handleAt "fdToHandle" . Fd

handleToFd :: Handle -> IO FD
handleToFd h = (\(Fd fd) -> FD fd 0) <$> descriptorOf h

mkHandleFromFD :: FD -> IODeviceType -> FilePath -> IOMode -> Bool -> Maybe TextEncoding -> IO Handle
mkHandleFromFD fd _ path mode _ encoding = fdToHandle (fdFD fd) >>= \h ->
  h { handlePath = path, handleMode = mode } <$ applyEncoding "mkHandleFromFD" h encoding
