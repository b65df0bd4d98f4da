{-# LANGUAGE NoImplicitPrelude #-}
-- | Ways out of the order that ST imposes.
module Control.Monad.ST.Unsafe (unsafeInterleaveST, unsafeDupableInterleaveST, unsafeIOToST, unsafeSTToIO) where

import Lazyvm.Base
import Lazyvm.Mutable

unsafeDupableInterleaveST :: ST s a -> ST s a
unsafeDupableInterleaveST action = unsafeInterleaveST action
