{-# LANGUAGE RankNTypes #-}
-- | ST whose steps run only when their results, or those of later steps, are needed.
module Control.Monad.ST.Lazy (ST, runST, fixST, strictToLazyST, lazyToStrictST, RealWorld, stToIO) where

import Lazyvm.LazyST
import Lazyvm.Mutable (RealWorld)
