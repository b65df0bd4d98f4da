-- | Operations on directories and files.
module System.Directory
  ( createDirectory, createDirectoryIfMissing, removeDirectory, removeDirectoryRecursive, removePathForcibly
  , renameDirectory, listDirectory, getDirectoryContents
  , getCurrentDirectory, setCurrentDirectory, withCurrentDirectory
  , getHomeDirectory, getAppUserDataDirectory, getUserDocumentsDirectory, getTemporaryDirectory
  , XdgDirectory (XdgData, XdgConfig, XdgCache), getXdgDirectory
  , removeFile, renameFile, renamePath, copyFile, getFileSize
  , canonicalizePath, makeAbsolute, makeRelativeToCurrentDirectory
  , doesPathExist, doesFileExist, doesDirectoryExist, pathIsSymbolicLink, isSymbolicLink
  , findFile, findFiles, findFileWith, findFilesWith
  , findExecutable, findExecutables, findExecutablesInDirectories, exeExtension
  , Permissions (readable, writable, executable, searchable), emptyPermissions, getPermissions
  , setOwnerReadable, setOwnerWritable, setOwnerExecutable, setOwnerSearchable
  , {-# YIELDING #-}, XdgDirectory (XdgState), XdgDirectoryList (..), getXdgDirectoryList, copyFileWithMetadata, setPermissions, copyPermissions
  , createFileLink, createDirectoryLink, removeDirectoryLink, getSymbolicLinkTarget
  , getAccessTime, getModificationTime, setAccessTime, setModificationTime
  ) where

import Control.Exception (bracket, bracketOnError)
import Control.Monad
import Data.Bits (clearBit, setBit, testBit)
import qualified Data.ByteString as Bytes
import Data.Maybe (fromMaybe, listToMaybe)
import Lazyvm.IO.Handle (unpackName, unpackNames)
import Lazyvm.IO.Types (IOErrorType (..), IOException (..))
import Lazyvm.System.Files
import Lazyvm.Time.Clock (UTCTime, posixSecondsToUTCTime, utcTimeToPOSIXSeconds)
import System.Environment (getEnv, lookupEnv)
import System.FilePath
import System.IO (IOMode (..), hClose, openBinaryTempFile, withBinaryFile)
import System.IO.Error

refuse :: String -> FilePath -> String -> IO a
refuse caller path cause = ioError (IOError Nothing InappropriateType caller cause Nothing (Just path))

-- Questions

doesPathExist, doesFileExist, doesDirectoryExist, pathIsSymbolicLink, isSymbolicLink :: FilePath -> IO Bool
doesPathExist path = (>= 0) <$> ask Kind path
doesFileExist path = (\kind -> kind >= 0 && kind /= 1) <$> ask Kind path
doesDirectoryExist path = (== 1) <$> ask Kind path
pathIsSymbolicLink path = (== 1) <$> (ask IsLink path >>= orFail "pathIsSymbolicLink:getSymbolicLinkStatus" path)
isSymbolicLink = pathIsSymbolicLink

-- | A directory, and not a link to one.
isRealDirectory :: FilePath -> IO Bool
isRealDirectory path = (\link kind -> link == 0 && kind == 1) <$> ask IsLink path <*> ask Kind path

getFileSize :: FilePath -> IO Integer
getFileSize path = toInteger <$> (ask Size path >>= orFail "getFileSize:getFileStatus" path)

listDirectory, getDirectoryContents :: FilePath -> IO [FilePath]
listDirectory path = unpackNames <$> names "getDirectoryContents:openDirStream" Entries path
getDirectoryContents path = (++ [".", ".."]) <$> listDirectory path

data Permissions = Permissions { readable, writable, executable, searchable :: Bool }
  deriving (Eq, Ord, Read, Show)

emptyPermissions :: Permissions
emptyPermissions = Permissions False False False False

setOwnerReadable, setOwnerWritable, setOwnerExecutable, setOwnerSearchable :: Bool -> Permissions -> Permissions
setOwnerReadable allowed permissions = permissions { readable = allowed }
setOwnerWritable allowed permissions = permissions { writable = allowed }
setOwnerExecutable allowed permissions = permissions { executable = allowed }
setOwnerSearchable allowed permissions = permissions { searchable = allowed }

getPermissions :: FilePath -> IO Permissions
getPermissions path = do
  directory <- (== 1) <$> (ask Kind path >>= orFail "getPermissions:getFileStatus" path)
  may <- testBit <$> (ask Access path >>= orFail "getPermissions:fileAccess" path)
  return (Permissions (may 2) (may 1) (may 0 && not directory) (may 0 && directory))

-- | Changes only the owner's permissions.
setPermissions :: FilePath -> Permissions -> IO ()
setPermissions path (Permissions mayRead mayWrite mayExecute maySearch) = do
  mode <- field Mode <$> status "setPermissions:getFileStatus" path
  let grant (bit, allowed) bits = (if allowed then setBit else clearBit) bits bit
  alter "setPermissions:setFileMode" SetMode path "" (foldr grant mode [(8, mayRead), (7, mayWrite), (6, mayExecute || maySearch)], 0)

copyPermissions :: FilePath -> FilePath -> IO ()
copyPermissions = change "copyPermissions" CopyPermissions

-- Times

getAccessTime, getModificationTime :: FilePath -> IO UTCTime
getAccessTime = fmap (posixSecondsToUTCTime . timeField Accessed) . status "getAccessTime:getFileStatus"
getModificationTime = fmap (posixSecondsToUTCTime . timeField Modified) . status "getModificationTime:getFileStatus"

setAccessTime, setModificationTime :: FilePath -> UTCTime -> IO ()
setAccessTime path = setTime "setAccessTime:setFileTimes" SetAccessed path . Just . utcTimeToPOSIXSeconds
setModificationTime path = setTime "setModificationTime:setFileTimes" SetModified path . Just . utcTimeToPOSIXSeconds

-- Links

createFileLink, createDirectoryLink :: FilePath -> FilePath -> IO ()
createFileLink = makeLink "createFileLink:createSymbolicLink" SymbolicLink
createDirectoryLink = makeLink "createDirectoryLink:createSymbolicLink" SymbolicLink

removeDirectoryLink :: FilePath -> IO ()
removeDirectoryLink path = change "removeDirectoryLink:removeLink" RemoveFile path ""

getSymbolicLinkTarget :: FilePath -> IO FilePath
getSymbolicLinkTarget = linkText "getSymbolicLinkTarget:readSymbolicLink"

-- Changes

createDirectory, removeDirectory, removeFile, removeDirectoryRecursive, removePathForcibly :: FilePath -> IO ()
createDirectory path = change "createDirectory" MakeDirectory path ""
removeDirectory path = change "removeDirectory" RemoveDirectory path ""
removeFile path = change "removeLink" RemoveFile path ""
removeDirectoryRecursive path = do
  _ <- ask IsLink path >>= orFail "removeDirectoryRecursive:getSymbolicLinkStatus" path
  directory <- isRealDirectory path
  if directory then removeTree path else refuse "removeDirectoryRecursive" path "not a directory"
removePathForcibly path = removeTree path `catchIOError` \e -> unless (isDoesNotExistError e) (ioError e)

-- | Removes links, and never what they lead to.
removeTree :: FilePath -> IO ()
removeTree path = isRealDirectory path >>= \directory ->
  if directory then listDirectory path >>= mapM_ (removeTree . (path </>)) >> removeDirectory path else removeFile path

createDirectoryIfMissing :: Bool -> FilePath -> IO ()
createDirectoryIfMissing withParents path = unless (null path) (make `catchIOError` retry)
  where
    here = dropTrailingPathSeparator (normalise path)
    parent = takeDirectory here
    make = createDirectory here `catchIOError` \e -> doesDirectoryExist here >>= \exists -> unless exists (ioError e)
    retry e
      | withParents && isDoesNotExistError e && parent /= here = createDirectoryIfMissing True parent >> make
      | otherwise = ioError e

renamePath, renameFile, renameDirectory, copyFile :: FilePath -> FilePath -> IO ()
renamePath from to = change "renamePath:rename" Rename from to
renameFile from to = do
  forM_ [from, to] (\path -> isRealDirectory path >>= \directory -> when directory (refuse "renameFile" path "is a directory"))
  change "renameFile:renamePath:rename" Rename from to
renameDirectory from to = do
  kind <- ask Kind from >>= orFail "renameDirectory:pathIsDirectory:getFileStatus" from
  if kind == 1 then change "renameDirectory:renamePath:rename" Rename from to else refuse "renameDirectory" from "not a directory"
-- The copy is private until it is whole, and only then takes the place of the target.
copyFile from to = within "copyFile:atomicCopyFileContents:withReplacementFile" $
  bracketOnError (openBinaryTempFile (takeDirectory to) ".copyFile.tmp") discard $ \(partial, target) -> do
    within "copyFileToHandle" (withBinaryFile from ReadMode (pour target))
    hClose target
    attempt (copyPermissions from partial)
    renameFile partial to
  where
    within place = modifyIOError (\e -> e { ioe_location = place ++ ":" ++ ioe_location e })
    attempt action = action `catchIOError` \_ -> return ()
    discard (partial, target) = attempt (hClose target) >> attempt (removeFile partial)
    pour target source = Bytes.hGetSome source 65536 >>= \piece ->
      unless (Bytes.null piece) (Bytes.hPut target piece >> pour target source)

-- | The owner is copied only if the system allows it.
copyFileWithMetadata :: FilePath -> FilePath -> IO ()
copyFileWithMetadata from to = do
  found <- status "copyFileWithMetadata:getFileStatus" from
  copyFile from to
  forM_ [(field User found, -1), (-1, field Group found)] $ \owner -> alter caller SetOwner to "" owner `catchIOError` \_ -> return ()
  copyPermissions from to
  setTime caller SetAccessed to (Just (timeField Accessed found))
  setTime caller SetModified to (Just (timeField Modified found))
  where caller = "copyFileWithMetadata"

-- Places

getCurrentDirectory, getHomeDirectory, getUserDocumentsDirectory, getTemporaryDirectory :: IO FilePath
getCurrentDirectory = unpackName <$> names "getCurrentDirectory:getWorkingDirectory" Canonical "."
getHomeDirectory = getEnv "HOME"
getUserDocumentsDirectory = getHomeDirectory
getTemporaryDirectory = fromMaybe "/tmp" <$> lookupEnv "TMPDIR"

getAppUserDataDirectory :: FilePath -> IO FilePath
getAppUserDataDirectory name = (++ "/." ++ name) <$> getHomeDirectory

data XdgDirectory = XdgData | XdgConfig | XdgCache | XdgState
  deriving (Bounded, Enum, Eq, Ord, Read, Show)

getXdgDirectory :: XdgDirectory -> FilePath -> IO FilePath
getXdgDirectory which name =
  normalise . (</> name) <$> (lookupEnv variable >>= maybe ((</> usual) <$> getHomeDirectory) return)
  where
    (variable, usual) = case which of
      XdgData -> ("XDG_DATA_HOME", ".local/share")
      XdgConfig -> ("XDG_CONFIG_HOME", ".config")
      XdgCache -> ("XDG_CACHE_HOME", ".cache")
      XdgState -> ("XDG_STATE_HOME", ".local/state")

data XdgDirectoryList = XdgDataDirs | XdgConfigDirs
  deriving (Bounded, Enum, Eq, Ord, Read, Show)

getXdgDirectoryList :: XdgDirectoryList -> IO [FilePath]
getXdgDirectoryList XdgDataDirs = maybe ["/usr/local/share/", "/usr/share/"] splitSearchPath <$> lookupEnv "XDG_DATA_DIRS"
getXdgDirectoryList XdgConfigDirs = maybe ["/etc/xdg"] splitSearchPath <$> lookupEnv "XDG_CONFIG_DIRS"

setCurrentDirectory :: FilePath -> IO ()
setCurrentDirectory path = change "changeWorkingDirectory" Enter path ""

withCurrentDirectory :: FilePath -> IO a -> IO a
withCurrentDirectory path action = bracket getCurrentDirectory setCurrentDirectory (\_ -> setCurrentDirectory path >> action)

makeAbsolute, makeRelativeToCurrentDirectory, canonicalizePath :: FilePath -> IO FilePath
makeAbsolute path = keepEnding . normalise . (</> path) <$> getCurrentDirectory
  where keepEnding = if hasTrailingPathSeparator path then id else dropTrailingPathSeparator
makeRelativeToCurrentDirectory path = (`makeRelative` path) <$> getCurrentDirectory
canonicalizePath path = makeAbsolute path >>= resolve . dropTrailingPathSeparator
  where
    -- Only as much of the path as exists can be resolved.
    resolve whole = (unpackName <$> names "canonicalizePath" Canonical whole) `catchIOError` \e ->
      if isDrive whole then ioError e else (</> takeFileName whole) <$> resolve (takeDirectory whole)

-- Searches

findFilesWith :: (FilePath -> IO Bool) -> [FilePath] -> String -> IO [FilePath]
findFilesWith wanted directories name = filterM suits (if isAbsolute name then [name] else map (</> name) directories)
  where suits path = doesFileExist path >>= \exists -> if exists then wanted path else return False

findFileWith :: (FilePath -> IO Bool) -> [FilePath] -> String -> IO (Maybe FilePath)
findFileWith wanted directories name = listToMaybe <$> findFilesWith wanted directories name

findFile :: [FilePath] -> String -> IO (Maybe FilePath)
findFile = findFileWith (\_ -> return True)

findFiles, findExecutablesInDirectories :: [FilePath] -> String -> IO [FilePath]
findFiles = findFilesWith (\_ -> return True)
findExecutablesInDirectories = findFilesWith (fmap executable . getPermissions)

findExecutables :: String -> IO [FilePath]
findExecutables name = getSearchPath >>= \directories -> findExecutablesInDirectories directories name

findExecutable :: String -> IO (Maybe FilePath)
findExecutable name = listToMaybe <$> findExecutables name

exeExtension :: String
exeExtension = ""
