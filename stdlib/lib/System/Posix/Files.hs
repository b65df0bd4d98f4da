-- | The modes, times, owners and links of files.
module System.Posix.Files
  ( unionFileModes, intersectFileModes, nullFileMode, stdFileMode, accessModes, fileTypeModes
  , ownerReadMode, ownerWriteMode, ownerExecuteMode, ownerModes, groupReadMode, groupWriteMode, groupExecuteMode, groupModes
  , otherReadMode, otherWriteMode, otherExecuteMode, otherModes, setUserIDMode, setGroupIDMode
  , blockSpecialMode, characterSpecialMode, namedPipeMode, regularFileMode, directoryMode, symbolicLinkMode, socketMode
  , setFileMode, fileAccess, fileExist
  , FileStatus, getFileStatus, getSymbolicLinkStatus
  , deviceID, fileID, fileMode, linkCount, fileOwner, fileGroup, specialDeviceID, fileSize, fileBlockSize, fileBlocks
  , accessTime, modificationTime, statusChangeTime, accessTimeHiRes, modificationTimeHiRes, statusChangeTimeHiRes
  , isBlockDevice, isCharacterDevice, isNamedPipe, isRegularFile, isDirectory, isSymbolicLink, isSocket
  , createNamedPipe, createLink, removeLink, createSymbolicLink, readSymbolicLink, rename
  , setOwnerAndGroup, setFileTimes, setFileTimesHiRes, touchFile, setFileSize
  , {-# YIELDING #-}, setFdMode, setFileCreationMask
  ) where

import Data.Bits ((.&.), (.|.))
import Lazyvm.IO.Descriptor (handleAt)
import Lazyvm.IO.Types (Handle (handlePath))
import Lazyvm.System.Files
import Lazyvm.Time.Clock (POSIXTime)
import System.Posix.Types

unionFileModes, intersectFileModes :: FileMode -> FileMode -> FileMode
unionFileModes = (.|.)
intersectFileModes = (.&.)

nullFileMode, stdFileMode, accessModes, setUserIDMode, setGroupIDMode :: FileMode
nullFileMode = 0o0
stdFileMode = 0o666
accessModes = 0o777
setUserIDMode = 0o4000
setGroupIDMode = 0o2000

ownerReadMode, ownerWriteMode, ownerExecuteMode, ownerModes :: FileMode
ownerReadMode = 0o400
ownerWriteMode = 0o200
ownerExecuteMode = 0o100
ownerModes = 0o700

groupReadMode, groupWriteMode, groupExecuteMode, groupModes :: FileMode
groupReadMode = 0o40
groupWriteMode = 0o20
groupExecuteMode = 0o10
groupModes = 0o70

otherReadMode, otherWriteMode, otherExecuteMode, otherModes :: FileMode
otherReadMode = 0o4
otherWriteMode = 0o2
otherExecuteMode = 0o1
otherModes = 0o7

fileTypeModes, namedPipeMode, characterSpecialMode, directoryMode :: FileMode
fileTypeModes = 0o170000
namedPipeMode = 0o10000
characterSpecialMode = 0o20000
directoryMode = 0o40000

blockSpecialMode, regularFileMode, symbolicLinkMode, socketMode :: FileMode
blockSpecialMode = 0o60000
regularFileMode = 0o100000
symbolicLinkMode = 0o120000
socketMode = 0o140000

newtype FileStatus = FileStatus Status

getFileStatus, getSymbolicLinkStatus :: FilePath -> IO FileStatus
getFileStatus = fmap FileStatus . status "getFileStatus"
getSymbolicLinkStatus = fmap FileStatus . linkStatus "getSymbolicLinkStatus"

number :: Num n => Field -> FileStatus -> n
number which (FileStatus found) = field which found

time :: Field -> FileStatus -> POSIXTime
time which (FileStatus found) = timeField which found

deviceID :: FileStatus -> DeviceID
deviceID = number Device

specialDeviceID :: FileStatus -> DeviceID
specialDeviceID = number SpecialDevice

fileID :: FileStatus -> FileID
fileID = number Inode

fileMode :: FileStatus -> FileMode
fileMode = number Mode

linkCount :: FileStatus -> LinkCount
linkCount = number Links

fileOwner :: FileStatus -> UserID
fileOwner = number User

fileGroup :: FileStatus -> GroupID
fileGroup = number Group

fileSize :: FileStatus -> FileOffset
fileSize = number Length

fileBlockSize :: FileStatus -> Maybe CBlkSize
fileBlockSize = Just . number BlockSize

fileBlocks :: FileStatus -> Maybe CBlkCnt
fileBlocks = Just . number Blocks

accessTime, modificationTime, statusChangeTime :: FileStatus -> EpochTime
accessTime = number Accessed
modificationTime = number Modified
statusChangeTime = number Changed

accessTimeHiRes, modificationTimeHiRes, statusChangeTimeHiRes :: FileStatus -> POSIXTime
accessTimeHiRes = time Accessed
modificationTimeHiRes = time Modified
statusChangeTimeHiRes = time Changed

hasType :: FileMode -> FileStatus -> Bool
hasType wanted found = fileMode found .&. fileTypeModes == wanted

isBlockDevice, isCharacterDevice, isNamedPipe, isRegularFile, isDirectory, isSymbolicLink, isSocket :: FileStatus -> Bool
isBlockDevice = hasType blockSpecialMode
isCharacterDevice = hasType characterSpecialMode
isNamedPipe = hasType namedPipeMode
isRegularFile = hasType regularFileMode
isDirectory = hasType directoryMode
isSymbolicLink = hasType symbolicLinkMode
isSocket = hasType socketMode

-- | Whether we may read, write and execute, as far as each is asked.
fileAccess :: FilePath -> Bool -> Bool -> Bool -> IO Bool
fileAccess path toRead toWrite toExecute = (\allowed -> allowed .&. wanted == wanted) <$> (ask Access path >>= orFail "fileAccess" path)
  where wanted = 4 * fromEnum toRead + 2 * fromEnum toWrite + fromEnum toExecute

fileExist :: FilePath -> IO Bool
fileExist path = ask Kind path >>= \kind -> if kind == noSuchFile then return False else True <$ orFail "fileExist" path kind
  where noSuchFile = -2

setFileMode, createNamedPipe :: FilePath -> FileMode -> IO ()
setFileMode path mode = alter "setFileMode" SetMode path "" (fromIntegral mode, 0)
createNamedPipe path mode = alter "createNamedPipe" MakePipe path "" (fromIntegral mode, 0)

createLink, createSymbolicLink, rename :: FilePath -> FilePath -> IO ()
createLink = makeLink "createLink" HardLink
createSymbolicLink = makeLink "createSymbolicLink" SymbolicLink
rename = change "rename" Rename

removeLink, touchFile :: FilePath -> IO ()
removeLink path = change "removeLink" RemoveFile path ""
touchFile path = mapM_ (\which -> setTime "touchFile" which path Nothing) [SetAccessed, SetModified]

readSymbolicLink :: FilePath -> IO FilePath
readSymbolicLink = linkText "readSymbolicLink"

-- | An id of -1 stays as it is.
setOwnerAndGroup :: FilePath -> UserID -> GroupID -> IO ()
setOwnerAndGroup path user group = alter "setOwnerAndGroup" SetOwner path "" (fromIntegral user, fromIntegral group)

setFileTimes :: FilePath -> EpochTime -> EpochTime -> IO ()
setFileTimes path accessed modified = setTimes "setFileTimes" path (realToFrac accessed) (realToFrac modified)

setFileTimesHiRes :: FilePath -> POSIXTime -> POSIXTime -> IO ()
setFileTimesHiRes = setTimes "setFileTimesHiRes"

setTimes :: String -> FilePath -> POSIXTime -> POSIXTime -> IO ()
setTimes caller path accessed modified = setTime caller SetAccessed path (Just accessed) >> setTime caller SetModified path (Just modified)

setFileSize :: FilePath -> FileOffset -> IO ()
setFileSize path size = alter "setFileSize" SetSize path "" (fromIntegral size, 0)

-- | Goes by the path with which the file was opened.
setFdMode :: Fd -> FileMode -> IO ()
setFdMode fd mode = handleAt "setFdMode" fd >>= \h -> setFileMode (handlePath h) mode

setFileCreationMask :: FileMode -> IO FileMode
setFileCreationMask mask = fromIntegral <$> swapCreationMask (fromIntegral mask)
