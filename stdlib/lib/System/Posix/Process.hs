-- | The ids of this process and its parent. "System.Process" starts others.
module System.Posix.Process (getProcessID, getParentProcessID) where

import Lazyvm.System.Processes
import System.Posix.Types (ProcessID)

getProcessID, getParentProcessID :: IO ProcessID
getProcessID = identity "getProcessID" OwnProcess
getParentProcessID = identity "getParentProcessID" ParentProcess
