{-# LANGUAGE MagicHash, NoImplicitPrelude #-}
-- | GHC's primitive operations on numbers, arrays, references and addresses.
module GHC.Prim (module Lazyvm.Unboxed, RealWorld, coerce, seq, {-# YIELDING #-}, module Memory) where

import Lazyvm.Base (coerce, seq)
import Lazyvm.Mutable (RealWorld)
import Lazyvm.Unboxed
import Lazyvm.Unboxed.Address as Memory
import Lazyvm.Unboxed.Array as Memory
import Lazyvm.Unboxed.ByteArray as Memory
import Lazyvm.Unboxed.Element as Memory
import Lazyvm.Unboxed.State as Memory
  ( isEmptyMVar#, keepAlive#, newMVar#, newMutVar#, noDuplicate#, putMVar#, raise#, raiseIO#
  , readMVar#, readMutVar#, realWorld#, runRW#, sameMVar#, sameMutVar#, seq#, takeMVar#, touch#, tryPutMVar#
  , tryReadMVar#, tryTakeMVar#, writeMutVar#
  )
