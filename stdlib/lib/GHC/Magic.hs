{-# LANGUAGE MagicHash #-}
-- | Advice to the optimiser.
module GHC.Magic (inline, noinline, lazy, oneShot, runRW#) where

import Lazyvm.Base (oneShot)
import Lazyvm.Unboxed.State (runRW#)

inline, noinline, lazy :: a -> a
inline x = x
noinline x = x
lazy x = x
{-# NOINLINE noinline #-}
{-# NOINLINE lazy #-}
