-- | The encodings of packed paths, and their failures.
module System.OsPath.Encoding
  ( EncodingException (..), showEncodingException, module Lazyvm.FilePath.Wide
  , encodeWithBasePosix, decodeWithBasePosix, encodeWithBaseWindows, decodeWithBaseWindows
  ) where

import Lazyvm.FilePath.Encoding
import Lazyvm.FilePath.Wide
