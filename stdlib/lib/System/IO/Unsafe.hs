-- | Ways to run I/O out of order.
module System.IO.Unsafe (unsafePerformIO, unsafeDupablePerformIO, unsafeInterleaveIO, unsafeFixIO) where

import Lazyvm.Mutable

unsafeDupablePerformIO :: IO a -> a
unsafeDupablePerformIO action = unsafePerformIO action

unsafeFixIO :: (a -> IO a) -> IO a
unsafeFixIO f = fixIO f
