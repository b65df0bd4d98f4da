-- | The pointer inside a @ForeignPtr@, which does not put off its finalizers.
module Foreign.ForeignPtr.Unsafe (unsafeForeignPtrToPtr) where

import Lazyvm.Foreign.Managed
