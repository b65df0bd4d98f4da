-- | References in IO, as references in ST.
module GHC.IORef (IORef (..), newIORef, readIORef, writeIORef, atomicSwapIORef, atomicModifyIORef') where

import Data.IORef (atomicModifyIORef')
import Lazyvm.Mutable
