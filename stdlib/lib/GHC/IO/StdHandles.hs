-- | The standard streams, and opening files.
module GHC.IO.StdHandles
  (stdin, stdout, stderr, openFile, openBinaryFile, withFile, withBinaryFile) where

import GHC.IO.Handle.FD
