-- | The way from a handle to its descriptor.
module GHC.IO.Handle.Internals (withHandle_, wantReadableHandle_, wantWritableHandle) where

import GHC.IO.Handle.FD (handleToFd)
import GHC.IO.Handle.Types
import Lazyvm.IO.Handle (readableState, writableState)

withHandle_, wantReadableHandle_, wantWritableHandle :: String -> Handle -> (Handle__ -> IO a) -> IO a
withHandle_ _ h use = handleToFd h >>= use . Handle__
wantReadableHandle_ caller h use = readableState caller h >> withHandle_ caller h use
wantWritableHandle caller h use = writableState caller h >> withHandle_ caller h use
