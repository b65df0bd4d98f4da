{-# LANGUAGE DeriveGeneric #-}
-- | The order of the bytes of a number in memory.
module GHC.ByteOrder (ByteOrder (..), targetByteOrder) where

import GHC.Generics (Generic)

data ByteOrder = BigEndian | LittleEndian deriving (Eq, Ord, Bounded, Enum, Read, Show, Generic)

targetByteOrder :: ByteOrder
targetByteOrder = LittleEndian
