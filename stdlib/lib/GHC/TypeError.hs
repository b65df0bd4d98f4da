-- | Type errors of a library's own.
module GHC.TypeError (ErrorMessage (..), TypeError, Assert) where

import Lazyvm.Literal
