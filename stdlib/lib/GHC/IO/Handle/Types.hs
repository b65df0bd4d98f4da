{-# LANGUAGE ExistentialQuantification, PatternSynonyms, ViewPatterns #-}
-- | Enough of the inside of GHC's handles to reach a descriptor. The constructors only match.
module GHC.IO.Handle.Types
  ( Handle (FileHandle, DuplexHandle), Handle__ (..), showHandle, BufferMode (..), Newline (..), NewlineMode (..)
  , nativeNewline, universalNewlineMode, noNewlineTranslation, nativeNewlineMode
  ) where

import Data.Typeable (Typeable)
import GHC.IO.Device (IODevice, RawIO)
import GHC.IO.Handle.FD (handleToFd)
import Lazyvm.IO.Types (Handle (handlePath))
import Lazyvm.Mutable (MVar, newMVar, unsafePerformIO)
import System.IO

data Handle__ = forall device. (IODevice device, RawIO device, Typeable device) => Handle__ { haDevice :: device }

pattern FileHandle :: FilePath -> MVar Handle__ -> Handle
pattern FileHandle path inside <- ((\h -> (handlePath h, unsafePerformIO (handleToFd h >>= newMVar . Handle__))) -> (path, inside))

-- | No handle has two devices.
pattern DuplexHandle :: FilePath -> MVar Handle__ -> MVar Handle__ -> Handle
pattern DuplexHandle path reader writer <- (const Nothing -> Just (path, reader, writer))

showHandle :: FilePath -> ShowS
showHandle path = showString "{handle: " . showString path . showString "}"
