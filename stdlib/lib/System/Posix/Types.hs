{-# LANGUAGE CPP, DerivingStrategies, GeneralizedNewtypeDeriving #-}
-- | The types of POSIX, with the sizes that they have on x86-64 Linux.
module System.Posix.Types
  ( CDev (..), CIno (..), CMode (..), COff (..), CPid (..), CSsize (..), CGid (..), CNlink (..), CUid (..)
  , CTcflag (..), CRLim (..), CBlkSize (..), CBlkCnt (..), CClockId (..), CFsBlkCnt (..), CFsFilCnt (..)
  , CId (..), CKey (..), CSocklen (..), CNfds (..), Fd (..), CCc (..), CSpeed (..), LinkCount, UserID, GroupID
  , ByteCount, ClockTick, EpochTime, DeviceID, FileID, FileMode, ProcessID, FileOffset, ProcessGroupID, Limit
  , {-# YIELDING #-}, CTimer (..)
  ) where

import Control.DeepSeq (NFData)
import Data.Bits (Bits, FiniteBits)
import Data.Int
import Data.Ix (Ix)
import Data.Word
import Foreign.C.Types
import Foreign.Storable (Storable)

#include "../../Lazyvm/Foreign/Numbers.inc"

INTEGRAL(CDev, Word64)
INTEGRAL(CIno, Word64)
INTEGRAL(CMode, Word32)
INTEGRAL(COff, Int64)
INTEGRAL(CPid, Int32)
INTEGRAL(CSsize, Int64)
INTEGRAL(CGid, Word32)
INTEGRAL(CNlink, Word64)
INTEGRAL(CUid, Word32)
INTEGRAL(CTcflag, Word32)
INTEGRAL(CRLim, Word64)
INTEGRAL(CBlkSize, Int64)
INTEGRAL(CBlkCnt, Int64)
INTEGRAL(CClockId, Int32)
INTEGRAL(CFsBlkCnt, Word64)
INTEGRAL(CFsFilCnt, Word64)
INTEGRAL(CId, Word32)
INTEGRAL(CKey, Int32)
INTEGRAL(CSocklen, Word32)
INTEGRAL(CNfds, Word64)
INTEGRAL(Fd, CInt)
ARITHMETIC(CCc, Word8)
ARITHMETIC(CSpeed, Word32)

newtype CTimer = CTimer CUIntPtr deriving newtype (Eq, Ord, Show, Storable)

type LinkCount = CNlink
type UserID = CUid
type GroupID = CGid
type ByteCount = CSize
type ClockTick = CClock
type EpochTime = CTime
type DeviceID = CDev
type FileID = CIno
type FileMode = CMode
type ProcessID = CPid
type FileOffset = COff
type ProcessGroupID = CPid
type Limit = CLong
