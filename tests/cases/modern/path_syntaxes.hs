-- Both syntaxes of paths, on every short string of the characters that matter, and packed paths.
{-# LANGUAGE QuasiQuotes #-}
import Control.Exception
import Control.Monad
import Data.List (foldl', sort)
import qualified System.Directory as Directory
import qualified System.Directory.OsPath as D
import qualified System.FilePath.Posix as P
import qualified System.FilePath.Windows as W
import System.IO
import qualified System.OsPath as O
import qualified System.OsPath.Data.ByteString.Short.Word16 as Wide
import System.OsPath.Encoding
import qualified System.OsPath.Windows as OW
import System.Posix.Files

paths, few :: [String]
paths = concatMap (`replicateM` "/\\.a:") [0 .. 3] ++
  [ start ++ rest | start <- ["c:", "C:/", "//s/", "\\\\s", "\\\\?\\d:", "\\\\?\\d:\\", "\\\\?\\unc\\s\\t\\", "a//./"]
  , rest <- ["", "b", "b.c/", "./b/.", "nul.x", "b*"] ]
few = ["", ".", "/", "//", "a", "A/", "\\a", "/a/b", "a/b.c", "c:", "C:\\a", "c:/a/b", "//s/a", "./a"]

digest :: Show a => [a] -> Int
digest = foldl' (\h c -> (31 * h + fromEnum c) `mod` 1000003) 0 . show

one :: Show a => String -> (String -> a) -> (String -> a) -> IO ()
one name posix windows = print (name, digest (map posix paths), digest (map windows paths))

two :: Show a => String -> (String -> String -> a) -> (String -> String -> a) -> IO ()
two name posix windows = print (name, digest (posix <$> few <*> few), digest (windows <$> few <*> few))

main :: IO ()
main = do
  one "splitDrive" P.splitDrive W.splitDrive
  one "splitExtension" P.splitExtension W.splitExtension
  one "splitExtensions" P.splitExtensions W.splitExtensions
  one "splitFileName" P.splitFileName W.splitFileName
  one "hasExtension" P.hasExtension W.hasExtension
  one "takeBaseName" P.takeBaseName W.takeBaseName
  one "takeDirectory" P.takeDirectory W.takeDirectory
  one "splitPath" P.splitPath W.splitPath
  one "splitDirectories" P.splitDirectories W.splitDirectories
  one "normalise" P.normalise W.normalise
  one "isAbsolute" P.isAbsolute W.isAbsolute
  one "isDrive" P.isDrive W.isDrive
  one "isValid" P.isValid W.isValid
  one "makeValid" P.makeValid W.makeValid
  one "addTrailingPathSeparator" P.addTrailingPathSeparator W.addTrailingPathSeparator
  one "dropTrailingPathSeparator" P.dropTrailingPathSeparator W.dropTrailingPathSeparator
  two "combine" P.combine W.combine
  two "joinDrive" P.joinDrive W.joinDrive
  two "addExtension" P.addExtension W.addExtension
  two "replaceExtension" P.replaceExtension W.replaceExtension
  two "replaceFileName" P.replaceFileName W.replaceFileName
  two "replaceBaseName" P.replaceBaseName W.replaceBaseName
  two "replaceDirectory" P.replaceDirectory W.replaceDirectory
  two "equalFilePath" P.equalFilePath W.equalFilePath
  two "makeRelative" P.makeRelative W.makeRelative
  print (W.splitSearchPath "a;;\"b c\"", P.splitSearchPath "a::b")
  [folder, name] <- mapM O.encodeUtf ["d\233/e", "f.tar.gz"]
  print (folder O.</> name, O.splitExtensions name, O.splitDirectories folder, map O.toChar (O.unpack folder), O.pathSeparator)
  O.decodeUtf (O.takeDirectory folder) >>= print
  print (O.decodeUtf (O.pack [O.unsafeFromChar '\255']) :: Maybe String, O.encodeUtf "\56575" :: Maybe O.OsPath)
  print ([O.osp|q/é|] O.<.> name, [OW.pstr|c:é|])
  wide <- OW.encodeUtf "c:/\128512/./a"
  print (OW.normalise wide, OW.decodeUtf (OW.takeDirectory wide) :: Maybe String)
  forM_ ["a\55296", "\128512"] $ \text -> print [either (const Nothing) Just (OW.encodeWith encoding text) | encoding <- [ucs2le, utf16le_b, utf16le]]
  OW.encodeFS "\55296\128512" >>= OW.decodeFS >>= print
  let units = Wide.pack [1, 258, 3, 258]
  print (Wide.length units, Wide.split 258 units, Wide.spanEnd (> 2) units, Wide.takeEnd 3 units, Wide.uncons2 units, Wide.breakSubstring (Wide.pack [3]) units)
  (scratch, h) <- Directory.getTemporaryDirectory >>= \temporary -> openTempFile temporary "paths"
  hClose h
  top <- O.encodeFS (scratch ++ ".d")
  (`finally` (D.removePathForcibly top >> Directory.removeFile scratch)) $ do
    [inner, stray] <- mapM O.encodeFS ["a/b", "\56575"]
    D.createDirectoryIfMissing True (top O.</> inner)
    earlier <- setFileCreationMask 0o027
    D.createDirectory (top O.</> stray)
    status <- O.decodeFS (top O.</> stray) >>= getFileStatus
    setFileCreationMask earlier >>= \mask -> print (mask, intersectFileModes accessModes (fileMode status))
    D.listDirectory top >>= print . sort
    mapM (D.doesDirectoryExist . (top O.</>)) [inner, name] >>= print
