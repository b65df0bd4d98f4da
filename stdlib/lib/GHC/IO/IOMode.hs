-- | The ways to open a file.
module GHC.IO.IOMode (IOMode (..)) where

import Lazyvm.IO.Types
