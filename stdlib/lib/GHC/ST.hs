{-# LANGUAGE PatternSynonyms #-}
-- | ST as a function of a token. See Note [State tokens].
module GHC.ST (ST (ST), STRep, runST, unsafeInterleaveST, unsafeDupableInterleaveST) where

import Control.Monad.ST
import Control.Monad.ST.Unsafe
import Lazyvm.Unboxed.State (STRep, pattern ST)
