{-# LANGUAGE NoImplicitPrelude #-}
-- | The type of the number in an IOError, which must come before the Prelude. Its other instances
-- are with those of its kin, in Foreign.C.Types.
module Lazyvm.IO.Errno (CInt (..), Int32 (..)) where

import Lazyvm.Base
import Lazyvm.Sized.Types

newtype CInt = CInt Int32 deriving Eq
