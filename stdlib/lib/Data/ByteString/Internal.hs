-- | A byte string as a pointer and a length.
module Data.ByteString.Internal
  ( ByteString, c2w, w2c, isSpaceWord8, isSpaceChar8
  , {-# YIELDING #-}, module Data.ByteString.Internal.Type, inlinePerformIO
  ) where

import Data.ByteString.Internal.Type

inlinePerformIO :: IO a -> a
inlinePerformIO action = accursedUnutterablePerformIO action
{-# INLINE inlinePerformIO #-}
