{-# LANGUAGE MagicHash, NoImplicitPrelude #-}
-- | GHC's primitive operations.
module GHC.Prim (module Numbers, RealWorld, coerce, seq, unsafeCoerce#, {-# YIELDING #-}, module Others) where

import Lazyvm.Base (coerce, seq)
import Lazyvm.Mutable (RealWorld)
import Lazyvm.Representation as Others (CONSTRAINT, FUN, Proxy#, TYPE, proxy#)
import Lazyvm.Unboxed as Numbers hiding
  (Int8#, Int16#, Int32#, Int64#, StableName#, TVar#, ThreadId#, Weak#, Word8#, Word16#, Word32#, Word64#, unsafeCoerce#)
import Lazyvm.Unboxed as Others
  (Int8#, Int16#, Int32#, Int64#, StableName#, TVar#, ThreadId#, Weak#, Word8#, Word16#, Word32#, Word64#)
import Lazyvm.Unboxed.Address as Others
import Lazyvm.Unboxed.Arithmetic as Others
import Lazyvm.Unboxed.Array as Others
import Lazyvm.Unboxed.Atomic as Others
import Lazyvm.Unboxed.ByteArray as Others
import Lazyvm.Unboxed.Coerce
import Lazyvm.Unboxed.Element as Others
import Lazyvm.Unboxed.Runtime as Others
import Lazyvm.Unboxed.Sized as Others
import Lazyvm.Unboxed.State as Others
  ( isEmptyMVar#, keepAlive#, newMVar#, newMutVar#, noDuplicate#, putMVar#, raise#, raiseIO#
  , readMVar#, readMutVar#, realWorld#, runRW#, sameMVar#, sameMutVar#, seq#, takeMVar#, touch#, tryPutMVar#
  , tryReadMVar#, tryTakeMVar#, writeMutVar#
  )
