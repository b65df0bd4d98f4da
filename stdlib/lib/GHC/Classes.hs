-- | Equality and order.
module GHC.Classes (Eq (..), Ord (..), IP (..), (&&), (||), not, eqInt, neInt, ltInt, leInt, gtInt, geInt, compareInt) where

import Lazyvm.Base (compareInt, eqInt, geInt, gtInt, leInt, ltInt, neInt)
import Lazyvm.Magic (IP (..))
