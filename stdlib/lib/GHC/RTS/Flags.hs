-- | The one of GHC's runtime options that has a counterpart here.
module GHC.RTS.Flags (RtsTime, ConcFlags (..), getConcFlags) where

import Data.Word (Word64)

-- | In nanoseconds.
type RtsTime = Word64

-- | How long a thread's turn is.
data ConcFlags = ConcFlags { ctxtSwitchTime :: RtsTime, ctxtSwitchTicks :: Int } deriving Show

getConcFlags :: IO ConcFlags
getConcFlags = return (ConcFlags 10000000 1)
