{-# LANGUAGE PatternSynonyms #-}
-- | IO as a function of a token, and the operations that GHC defines beside it. See Note [State tokens].
module GHC.IO
  ( IO (IO), unIO, FilePath, failIO, stToIO, ioToST, unsafeIOToST, unsafeSTToIO
  , unsafePerformIO, unsafeDupablePerformIO, unsafeInterleaveIO, unsafeDupableInterleaveIO, noDuplicate
  , catch, catchException, throwIO, onException, bracket, finally, evaluate
  , MaskingState (..), getMaskingState, mask, mask_, uninterruptibleMask, uninterruptibleMask_, interruptible
  , unsafeUnmask
  ) where

import GHC.Base (failIO)
import Lazyvm.Base (ST)
import Lazyvm.Exception
import Lazyvm.Mutable
import Lazyvm.Unboxed.State (pattern IO, unIO)
import System.IO.Unsafe (unsafeDupablePerformIO)

ioToST :: IO a -> ST RealWorld a
ioToST action = unsafeIOToST action

unsafeDupableInterleaveIO :: IO a -> IO a
unsafeDupableInterleaveIO action = unsafeInterleaveIO action

-- | No thunk is ever run twice.
noDuplicate :: IO ()
noDuplicate = return ()

catchException :: Exception e => IO a -> (e -> IO a) -> IO a
catchException action handler = action `seq` catch action handler

unsafeUnmask :: IO a -> IO a
unsafeUnmask action = withMask 0 action
