-- | The primitive arrays of bytes, as ordinary values.
module Data.Array.Byte (ByteArray (..), MutableByteArray (..)) where

import Lazyvm.ByteArray
