-- | A byte string as a pointer, an offset and a length. Data.ByteString.Internal.Type has the names
-- that bytestring 0.11 adds.
module Data.ByteString.Internal (ByteString (PS), module Export, inlinePerformIO) where

import Data.ByteString.Internal.Type (ByteString (PS))
import Data.ByteString.Internal.Type as Export hiding
  (ByteString (..), StrictByteString, fromForeignPtr0, plusForeignPtr, toForeignPtr0, unsafePackLiteral)

inlinePerformIO :: IO a -> a
inlinePerformIO action = accursedUnutterablePerformIO action
{-# INLINE inlinePerformIO #-}
