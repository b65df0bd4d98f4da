-- | Pure functions that use memory on the way to their result.
module Foreign.Marshal.Unsafe (unsafeLocalState) where

import Lazyvm.Mutable (unsafePerformIO)

unsafeLocalState :: IO a -> a
unsafeLocalState action = unsafePerformIO action
