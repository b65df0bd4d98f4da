-- | Ways out of the order that lazy ST imposes.
module Control.Monad.ST.Lazy.Unsafe (unsafeInterleaveST, unsafeIOToST) where

import Lazyvm.LazyST
