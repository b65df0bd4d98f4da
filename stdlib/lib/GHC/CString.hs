{-# LANGUAGE MagicHash #-}
-- | The strings at addresses.
module GHC.CString
  ( cstringLength#, unpackCString#, unpackCStringUtf8#, unpackAppendCString#, unpackAppendCStringUtf8#
  , unpackFoldrCString#, unpackFoldrCStringUtf8#, unpackNBytes#
  ) where

import Lazyvm.Unboxed.Address
