-- | Types that the syntax of lists can have.
module GHC.IsList (IsList (..)) where

import Lazyvm.IsList
