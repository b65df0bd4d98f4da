{-# LANGUAGE MagicHash, NoImplicitPrelude #-}
-- | Changes of type that nothing checks. Using a value as one of another kind stops the program
-- with a message; it cannot corrupt memory.
module Unsafe.Coerce (unsafeCoerce, unsafeCoerce#) where

import Lazyvm.Base
import Lazyvm.Unboxed
