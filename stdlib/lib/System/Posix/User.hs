-- | The user and the group of this process.
module System.Posix.User (getRealUserID, getEffectiveUserID, getRealGroupID, getEffectiveGroupID) where

import Lazyvm.System.Processes
import System.Posix.Types (GroupID, UserID)

getRealUserID, getEffectiveUserID :: IO UserID
getRealUserID = identity "getRealUserID" RealUser
getEffectiveUserID = identity "getEffectiveUserID" EffectiveUser

getRealGroupID, getEffectiveGroupID :: IO GroupID
getRealGroupID = identity "getRealGroupID" RealGroup
getEffectiveGroupID = identity "getEffectiveGroupID" EffectiveGroup
