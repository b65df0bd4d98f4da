-- | The strings of this system.
module System.OsString (OsString, OsChar, module System.OsString.Internal) where

import System.OsString.Internal hiding (fromBytes)
import System.OsString.Internal.Types
