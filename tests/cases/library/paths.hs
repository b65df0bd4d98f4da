-- System.FilePath on every short path, and System.Directory in a directory of its own.
import Control.Monad
import Data.Char (ord)
import Data.List (foldl', sort)
import System.Directory
import System.FilePath
import System.IO
import System.IO.Error

digest :: Show a => String -> [a] -> IO ()
digest name results = putStrLn (name ++ " " ++ show (foldl' (\h c -> (h * 31 + ord c) `mod` 1000003) 0 (show results)))

main :: IO ()
main = do
  let paths n = concatMap (`replicateM` "a./") [0 .. n]
      one name f = digest name (map f (paths 4))
      two name f = digest name (f <$> samples <*> samples)
      samples = paths 2 ++ ["a/a", "./a", "/a/", "//a", "a.a"]
  one "extension" (\p -> (splitExtension p, splitExtensions p, hasExtension p))
  one "name" (\p -> (splitFileName p, takeBaseName p, takeDirectory p))
  one "split" (\p -> (splitPath p, splitDirectories p, splitDrive p, isDrive p, dropTrailingPathSeparator p))
  one "normalise" normalise
  two "combine" (\p q -> (p </> q, joinDrive p q, p <.> q, p -<.> q))
  two "replaceFileName" replaceFileName
  two "replaceBaseName" replaceBaseName
  two "replaceDirectory" replaceDirectory
  two "strip" (\p q -> (stripExtension q p, isExtensionOf q p))
  two "equalFilePath" equalFilePath
  two "makeRelative" (\p q -> (makeRelative p q, makeRelative q p))
  print (splitSearchPath "a::b:", makeValid "a\0", joinPath ["a", "/b", "c/"])

  (root, h) <- getTemporaryDirectory >>= (`openTempFile` "paths")
  hClose h >> removeFile root >> createDirectory root
  let attempt action = action `catchIOError` print
  withCurrentDirectory root $ do
    createDirectoryIfMissing True "a/b/c/" >> createDirectoryIfMissing False "a"
    writeFile "a/f" "text" >> copyFile "a/f" "a/g" >> renameFile "a/g" "a/h"
    listDirectory "a" >>= print . sort
    getDirectoryContents "a/b" >>= print . sort
    mapM ($ "a/h") [doesFileExist, doesDirectoryExist, doesPathExist, pathIsSymbolicLink] >>= print
    getFileSize "a/h" >>= print
    getPermissions "a" >>= print
    findFile ["a/b", "a"] "h" >>= print
    canonicalizePath "a/b/../missing/" >>= makeRelativeToCurrentDirectory >>= putStrLn
    mapM_ attempt
      [ createDirectory "a", createDirectoryIfMissing False "x/y", createDirectoryIfMissing True "a/f", removeDirectory "a"
      , removeFile "x", renameFile "a" "z", removeDirectoryRecursive "a/f", void (listDirectory "x"), removePathForcibly "x" ]
  removeDirectoryRecursive root
  doesPathExist root >>= print
