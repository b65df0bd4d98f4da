-- | The representation of the mutable arrays of the IO monad.
module Data.Array.IO.Internals (IOArray (..), IOUArray (..), castIOUArray, unsafeThawIOUArray, unsafeFreezeIOUArray) where

import Lazyvm.Array.Boxed
import Lazyvm.Array.Unboxed
import Lazyvm.Mutable (stToIO)

unsafeThawIOUArray :: UArray i e -> IO (IOUArray i e)
unsafeThawIOUArray array = IOUArray <$> stToIO (unsafeThawSTUArray array)

unsafeFreezeIOUArray :: IOUArray i e -> IO (UArray i e)
unsafeFreezeIOUArray (IOUArray array) = stToIO (unsafeFreezeSTUArray array)
