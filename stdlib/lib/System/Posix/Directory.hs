-- | Directories, with their modes, and streams of their entries.
module System.Posix.Directory
  ( createDirectory, removeDirectory, getWorkingDirectory, changeWorkingDirectory
  , DirStream, openDirStream, readDirStream, readDirStreamMaybe, rewindDirStream, closeDirStream
  ) where

import Data.IORef
import Data.Maybe (fromMaybe, listToMaybe)
import Lazyvm.IO.Handle (unpackName, unpackNames)
import Lazyvm.System.Files
import System.Posix.Types (FileMode)

createDirectory :: FilePath -> FileMode -> IO ()
createDirectory path mode = alter "createDirectory" MakeDirectoryOfMode path "" (fromIntegral mode, 0)

removeDirectory, changeWorkingDirectory :: FilePath -> IO ()
removeDirectory path = change "removeDirectory" RemoveDirectory path ""
changeWorkingDirectory path = change "changeWorkingDirectory" Enter path ""

getWorkingDirectory :: IO FilePath
getWorkingDirectory = unpackName <$> names "getWorkingDirectory" Canonical "."

-- | The directory, and the entries that have yet to be read.
data DirStream = DirStream FilePath (IORef [FilePath])

entries :: String -> FilePath -> IO [FilePath]
entries caller path = ([".", ".."] ++) . unpackNames <$> names caller Entries path

openDirStream :: FilePath -> IO DirStream
openDirStream path = DirStream . unpackName <$> names "openDirStream" Canonical path <*> (entries "openDirStream" path >>= newIORef)

readDirStreamMaybe :: DirStream -> IO (Maybe FilePath)
readDirStreamMaybe (DirStream _ left) = atomicModifyIORef' left (\unread -> (drop 1 unread, listToMaybe unread))

-- | The empty name stands for the end.
readDirStream :: DirStream -> IO FilePath
readDirStream = fmap (fromMaybe "") . readDirStreamMaybe

rewindDirStream, closeDirStream :: DirStream -> IO ()
rewindDirStream (DirStream path left) = entries "rewindDirStream" path >>= writeIORef left
closeDirStream (DirStream _ left) = writeIORef left []
