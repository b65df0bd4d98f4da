-- | The functions of System.Directory, for packed paths.
module System.Directory.OsPath
  ( canonicalizePath, copyFile, copyFileWithMetadata, copyPermissions, createDirectory, createDirectoryIfMissing
  , createDirectoryLink, createFileLink, doesDirectoryExist, doesFileExist, doesPathExist, emptyPermissions, exeExtension
  , findExecutable, findExecutables, findExecutablesInDirectories, findFile, findFileWith, findFiles, findFilesWith
  , getAccessTime, getAppUserDataDirectory, getCurrentDirectory, getDirectoryContents, getFileSize, getHomeDirectory
  , getModificationTime, getPermissions, getSymbolicLinkTarget, getTemporaryDirectory, getUserDocumentsDirectory
  , getXdgDirectory, getXdgDirectoryList, listDirectory, makeAbsolute, makeRelativeToCurrentDirectory, pathIsSymbolicLink
  , removeDirectory, removeDirectoryLink, removeDirectoryRecursive, removeFile, removePathForcibly, renameDirectory
  , renameFile, renamePath, setAccessTime, setCurrentDirectory, setModificationTime, setOwnerExecutable, setOwnerReadable
  , setOwnerSearchable, setOwnerWritable, setPermissions, withCurrentDirectory, executable, readable, searchable, writable
  , Permissions, XdgDirectory (..), XdgDirectoryList (..)
  ) where

import Data.Time.Clock (UTCTime)
import System.Directory
  ( Permissions (..), XdgDirectory (..), XdgDirectoryList (..), emptyPermissions
  , setOwnerExecutable, setOwnerReadable, setOwnerSearchable, setOwnerWritable )
import qualified System.Directory as String
import System.IO.Unsafe (unsafePerformIO)
import System.OsPath (OsPath, decodeFS, encodeFS)

-- | Names are always UTF-8 that keeps stray bytes, so the conversions are pure and lose nothing.
toName :: OsPath -> FilePath
toName = unsafePerformIO . decodeFS

fromName :: FilePath -> OsPath
fromName = unsafePerformIO . encodeFS

onPath :: (FilePath -> a) -> OsPath -> a
onPath f = f . toName

path :: IO FilePath -> IO OsPath
path = fmap fromName

paths :: Functor f => IO (f FilePath) -> IO (f OsPath)
paths = fmap (fmap fromName)

searching :: Functor f => ([FilePath] -> String -> IO (f FilePath)) -> [OsPath] -> OsPath -> IO (f OsPath)
searching search directories = paths . onPath (search (map toName directories))

createDirectory, removeDirectory, removeDirectoryRecursive, removePathForcibly, removeFile, removeDirectoryLink, setCurrentDirectory :: OsPath -> IO ()
createDirectory = onPath String.createDirectory
removeDirectory = onPath String.removeDirectory
removeDirectoryRecursive = onPath String.removeDirectoryRecursive
removePathForcibly = onPath String.removePathForcibly
removeFile = onPath String.removeFile
removeDirectoryLink = onPath String.removeDirectoryLink
setCurrentDirectory = onPath String.setCurrentDirectory

renameDirectory, renameFile, renamePath, copyFile, copyFileWithMetadata, copyPermissions, createFileLink, createDirectoryLink :: OsPath -> OsPath -> IO ()
renameDirectory = onPath . onPath String.renameDirectory
renameFile = onPath . onPath String.renameFile
renamePath = onPath . onPath String.renamePath
copyFile = onPath . onPath String.copyFile
copyFileWithMetadata = onPath . onPath String.copyFileWithMetadata
copyPermissions = onPath . onPath String.copyPermissions
createFileLink = onPath . onPath String.createFileLink
createDirectoryLink = onPath . onPath String.createDirectoryLink

doesPathExist, doesFileExist, doesDirectoryExist, pathIsSymbolicLink :: OsPath -> IO Bool
doesPathExist = onPath String.doesPathExist
doesFileExist = onPath String.doesFileExist
doesDirectoryExist = onPath String.doesDirectoryExist
pathIsSymbolicLink = onPath String.pathIsSymbolicLink

listDirectory, getDirectoryContents, findExecutables :: OsPath -> IO [OsPath]
listDirectory = paths . onPath String.listDirectory
getDirectoryContents = paths . onPath String.getDirectoryContents
findExecutables = paths . onPath String.findExecutables

getCurrentDirectory, getHomeDirectory, getUserDocumentsDirectory, getTemporaryDirectory :: IO OsPath
getCurrentDirectory = path String.getCurrentDirectory
getHomeDirectory = path String.getHomeDirectory
getUserDocumentsDirectory = path String.getUserDocumentsDirectory
getTemporaryDirectory = path String.getTemporaryDirectory

getAppUserDataDirectory, canonicalizePath, makeAbsolute, makeRelativeToCurrentDirectory, getSymbolicLinkTarget :: OsPath -> IO OsPath
getAppUserDataDirectory = path . onPath String.getAppUserDataDirectory
canonicalizePath = path . onPath String.canonicalizePath
makeAbsolute = path . onPath String.makeAbsolute
makeRelativeToCurrentDirectory = path . onPath String.makeRelativeToCurrentDirectory
getSymbolicLinkTarget = path . onPath String.getSymbolicLinkTarget

getAccessTime, getModificationTime :: OsPath -> IO UTCTime
getAccessTime = onPath String.getAccessTime
getModificationTime = onPath String.getModificationTime

setAccessTime, setModificationTime :: OsPath -> UTCTime -> IO ()
setAccessTime = onPath String.setAccessTime
setModificationTime = onPath String.setModificationTime

getFileSize :: OsPath -> IO Integer
getFileSize = onPath String.getFileSize

getPermissions :: OsPath -> IO Permissions
getPermissions = onPath String.getPermissions

setPermissions :: OsPath -> Permissions -> IO ()
setPermissions = onPath String.setPermissions

withCurrentDirectory :: OsPath -> IO a -> IO a
withCurrentDirectory = onPath String.withCurrentDirectory

createDirectoryIfMissing :: Bool -> OsPath -> IO ()
createDirectoryIfMissing = onPath . String.createDirectoryIfMissing

getXdgDirectory :: XdgDirectory -> OsPath -> IO OsPath
getXdgDirectory which = path . onPath (String.getXdgDirectory which)

getXdgDirectoryList :: XdgDirectoryList -> IO [OsPath]
getXdgDirectoryList = paths . String.getXdgDirectoryList

findExecutable :: OsPath -> IO (Maybe OsPath)
findExecutable = paths . onPath String.findExecutable

findFile :: [OsPath] -> OsPath -> IO (Maybe OsPath)
findFile = searching String.findFile

findFiles, findExecutablesInDirectories :: [OsPath] -> OsPath -> IO [OsPath]
findFiles = searching String.findFiles
findExecutablesInDirectories = searching String.findExecutablesInDirectories

findFileWith :: (OsPath -> IO Bool) -> [OsPath] -> OsPath -> IO (Maybe OsPath)
findFileWith wanted = searching (String.findFileWith (wanted . fromName))

findFilesWith :: (OsPath -> IO Bool) -> [OsPath] -> OsPath -> IO [OsPath]
findFilesWith wanted = searching (String.findFilesWith (wanted . fromName))

exeExtension :: OsPath
exeExtension = fromName String.exeExtension
