{-# LANGUAGE NoImplicitPrelude #-}
-- | Mutable state that pure code can run.
module Control.Monad.ST (ST, runST, fixST, RealWorld, stToIO) where

import Lazyvm.Base
import Lazyvm.Monoid ()
import Lazyvm.Mutable
import Lazyvm.Show

instance Show (ST s a) where
  show _ = "<<ST action>>"
