-- Modes, times and links, through the directory and unix packages.
import Control.Exception
import Data.List (sort)
import Data.Time
import Numeric (showOct)
import System.Directory
import System.IO (hClose)
import qualified System.Posix as Posix
import System.Posix.Files hiding (isSymbolicLink)

attempt :: Show a => IO a -> IO ()
attempt action = try action >>= either (\e -> print (e :: IOException)) print

mode :: FilePath -> IO ()
mode path = getFileStatus path >>= \status -> putStrLn (showOct (fileMode status) "")

main :: IO ()
main = do
  folder <- Posix.mkdtemp "work"
  mode folder
  withCurrentDirectory folder $ do
    writeFile "a" "12345"
    let old = UTCTime (fromGregorian 1969 7 20) 73060.25
    setModificationTime "a" old
    setAccessTime "a" (addUTCTime 1e9 old)
    mapM ($ "a") [getModificationTime, getAccessTime] >>= print
    setFileMode "a" (ownerModes `unionFileModes` groupReadMode)
    copyFileWithMetadata "a" "b"
    mode "b"
    getModificationTime "b" >>= print
    setPermissions "b" (setOwnerReadable True emptyPermissions)
    mode "b"
    copyPermissions "a" "b"
    mode "b"
    createFileLink "a" "soft"
    createLink "a" "hard"
    createDirectoryLink "missing" "dangling"
    mapM getSymbolicLinkTarget ["soft", "dangling"] >>= print
    setFileSize "soft" 3
    [a, hard] <- mapM getFileStatus ["a", "hard"]
    link <- getSymbolicLinkStatus "soft"
    print (fileID a == fileID hard, linkCount a, fileSize hard, isRegularFile a, Posix.isSymbolicLink link, isDirectory link)
    setFileTimes "a" 5 6
    getFileStatus "a" >>= \status -> print (accessTime status, modificationTimeHiRes status)
    touchFile "a"
    ((<) . abs <$> (diffUTCTime <$> getCurrentTime <*> getModificationTime "a") <*> pure 600) >>= print
    createNamedPipe "pipe" ownerModes
    getFileStatus "pipe" >>= print . isNamedPipe
    mapM fileExist ["a", "dangling"] >>= print
    removeDirectoryLink "dangling"
    stream <- Posix.openDirStream "."
    let rest = Posix.readDirStream stream >>= \name -> if null name then return [] else (name :) <$> rest
    rest >>= print . sort
    Posix.closeDirStream stream
    (path, h) <- Posix.mkstemps "t" ".txt"
    hClose h >> print (length path) >> mode path
    attempt (getModificationTime "none")
    attempt (setModificationTime "none" old)
    attempt (getSymbolicLinkTarget "a")
    attempt (createFileLink "a" "soft")
    attempt (fileSize <$> getFileStatus "none")
    attempt (setPermissions "none" emptyPermissions)
  removeDirectoryRecursive folder
  Posix.setEnv "XDG_DATA_DIRS" "/a:/b" True
  getXdgDirectoryList XdgDataDirs >>= print
  Posix.setEnv "TZ" "AAA-5:30BBB,M3.2.0,M11.1.0" True
  mapM (\month -> getTimeZone (UTCTime (fromGregorian 2024 month 1) 0)) [1, 7] >>= print . map (\zone -> (zone, timeZoneMinutes zone, timeZoneSummerOnly zone))
