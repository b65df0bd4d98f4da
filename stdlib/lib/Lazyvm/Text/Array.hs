{-# LANGUAGE MagicHash #-}
-- | The array types of Data.Text.Array, as boxes around the machine's bytes.
module Lazyvm.Text.Array where

import Lazyvm.Base (Bytes, unsafeCoerce)
import Lazyvm.Unboxed (ByteArray#, MutableByteArray#)

data Array = ByteArray !ByteArray#

data MArray s = MutableByteArray !(MutableByteArray# s)

arrayBytes :: Array -> Bytes
arrayBytes (ByteArray array) = unsafeCoerce array

toArray :: Bytes -> Array
toArray bytes = ByteArray (unsafeCoerce bytes)

mutableBytes :: MArray s -> Bytes
mutableBytes (MutableByteArray array) = unsafeCoerce array

toMutable :: Bytes -> MArray s
toMutable bytes = MutableByteArray (unsafeCoerce bytes)
