-- | Ways out of IO and ST that are inlined.
module Data.Text.Internal.Unsafe (inlineInterleaveST, inlinePerformIO, unsafeWithForeignPtr) where

import Data.ByteString.Internal (inlinePerformIO, unsafeWithForeignPtr)
import Lazyvm.Base (ST)
import Lazyvm.Mutable (unsafeInterleaveST)

inlineInterleaveST :: ST s a -> ST s a
inlineInterleaveST action = unsafeInterleaveST action
