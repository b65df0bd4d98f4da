{-# LANGUAGE NoImplicitPrelude #-}
-- | The integer types of fixed width, for what comes before the Prelude. Lazyvm.Sized has their instances.
module Lazyvm.Sized.Types where

import Lazyvm.Base
import Lazyvm.Word ()

newtype Int8 = Int8 Int deriving Eq
newtype Int16 = Int16 Int deriving Eq
newtype Int32 = Int32 Int deriving Eq
newtype Int64 = Int64 Int deriving Eq
newtype Word8 = Word8 Int deriving Eq
newtype Word16 = Word16 Int deriving Eq
newtype Word32 = Word32 Int deriving Eq
newtype Word64 = Word64 Word deriving Eq
