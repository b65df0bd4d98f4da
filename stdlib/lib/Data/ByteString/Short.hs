-- | Byte strings that take less room, and keep nothing else alive.
module Data.ByteString.Short (module Data.ByteString.Short.Internal) where

import Data.ByteString.Short.Internal hiding (copyToPtr, createFromPtr, unsafeIndex)
import Prelude ()
