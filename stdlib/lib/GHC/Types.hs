{-# LANGUAGE GHC2021, MagicHash, PatternSynonyms, TypeFamilies #-}
-- | The types that GHC's compiler knows.
module GHC.Types
  ( Bool (..), Ordering (..), Int (I#), Word (W#), Char (C#), Float (F#), Double (D#), IO (IO), isTrue#
  , Type, Constraint, Symbol, Any, SPEC (..), Coercible, type (~), type (~~), TyCon, module Lazyvm.Representation
  ) where

import Data.Type.Equality (type (~~))
import Lazyvm.Literal (Symbol)
import Lazyvm.Prim
import Lazyvm.Representation hiding (Proxy# (..), proxy#)
import Lazyvm.Typeable (TyCon)
import Lazyvm.Unboxed
import Lazyvm.Unboxed.State (pattern IO)

-- | A type of every kind, to which any value can be coerced and back.
type family Any :: k where {}

-- | An argument that asks GHC to specialise a loop. It has no effect here.
data SPEC = SPEC | SPEC2
