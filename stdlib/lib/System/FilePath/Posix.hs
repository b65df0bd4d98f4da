-- | Taking POSIX file paths apart, and putting them together. A "drive" is the leading slashes.
module System.FilePath.Posix (FilePath, module System.FilePath.Posix) where

import Data.List (dropWhileEnd, intercalate, isSuffixOf, stripPrefix)
import System.Environment (getEnv)

infixr 7 <.>, -<.>
infixr 5 </>

-- Separators

pathSeparator, searchPathSeparator, extSeparator :: Char
pathSeparator = '/'
searchPathSeparator = ':'
extSeparator = '.'

pathSeparators :: [Char]
pathSeparators = [pathSeparator]

isPathSeparator, isSearchPathSeparator, isExtSeparator :: Char -> Bool
isPathSeparator c = c == pathSeparator
isSearchPathSeparator c = c == searchPathSeparator
isExtSeparator c = c == extSeparator

splitSearchPath :: String -> [FilePath]
splitSearchPath text = (if null entry then "." else entry) : if null rest then [] else splitSearchPath (tail rest)
  where (entry, rest) = break isSearchPathSeparator text

getSearchPath :: IO [FilePath]
getSearchPath = splitSearchPath <$> getEnv "PATH"

-- Extensions

splitExtension, splitExtensions :: FilePath -> (String, String)
splitExtension path = case break (`elem` "./") (reverse path) of
  (extension, '.' : stem) -> (reverse stem, '.' : reverse extension)
  _ -> (path, "")
splitExtensions path = (dropWhileEnd (/= '/') path ++ stem, extensions)
  where (stem, extensions) = break isExtSeparator (takeFileName path)

takeExtension, takeExtensions, dropExtension, dropExtensions :: FilePath -> String
takeExtension = snd . splitExtension
takeExtensions = snd . splitExtensions
dropExtension = fst . splitExtension
dropExtensions = fst . splitExtensions

addExtension, (<.>), replaceExtension, (-<.>), replaceExtensions :: FilePath -> String -> FilePath
addExtension path "" = path
addExtension path extension@('.' : _) = path ++ extension
addExtension path extension = path ++ '.' : extension
(<.>) = addExtension
replaceExtension path extension = dropExtension path <.> extension
(-<.>) = replaceExtension
replaceExtensions path extension = dropExtensions path <.> extension

hasExtension :: FilePath -> Bool
hasExtension = any isExtSeparator . takeFileName

isExtensionOf :: String -> FilePath -> Bool
isExtensionOf extension path = (if null extension then "." else "" <.> extension) `isSuffixOf` takeExtensions path

stripExtension :: String -> FilePath -> Maybe FilePath
stripExtension extension path = reverse <$> stripPrefix (reverse ("" <.> extension)) (reverse path)

-- Drives

splitDrive :: FilePath -> (FilePath, FilePath)
splitDrive = span isPathSeparator

joinDrive :: FilePath -> FilePath -> FilePath
joinDrive drive path
  | null drive || null path || hasTrailingPathSeparator drive = drive ++ path
  | otherwise = drive ++ '/' : path

takeDrive, dropDrive :: FilePath -> FilePath
takeDrive = fst . splitDrive
dropDrive = snd . splitDrive

hasDrive, isDrive, isAbsolute, isRelative :: FilePath -> Bool
hasDrive = not . null . takeDrive
isDrive path = hasDrive path && null (dropDrive path)
isAbsolute = hasDrive
isRelative = not . hasDrive

-- File names and directories

splitFileName :: FilePath -> (String, String)
splitFileName path = (if null directory then "./" else directory, drop (length directory) path)
  where directory = dropWhileEnd (/= '/') path

takeFileName, dropFileName, takeBaseName, takeDirectory :: FilePath -> String
takeFileName = snd . splitFileName
dropFileName = fst . splitFileName
takeBaseName = dropExtension . takeFileName
takeDirectory = dropTrailingPathSeparator . dropFileName

replaceFileName, replaceBaseName, replaceDirectory :: FilePath -> String -> FilePath
replaceFileName path name = dropWhileEnd (/= '/') path </> name
replaceBaseName path name = joinDrive (dropWhileEnd (/= '/') path) (name <.> takeExtension path)
replaceDirectory path directory = joinDrive directory (takeFileName path)

hasTrailingPathSeparator :: FilePath -> Bool
hasTrailingPathSeparator = isSuffixOf "/"

addTrailingPathSeparator, dropTrailingPathSeparator :: FilePath -> FilePath
addTrailingPathSeparator path = if hasTrailingPathSeparator path then path else path ++ "/"
dropTrailingPathSeparator path = if isDrive path then path else dropWhileEnd isPathSeparator path

combine, (</>) :: FilePath -> FilePath -> FilePath
combine directory path = if isAbsolute path then path else joinDrive directory path
(</>) = combine

splitPath, splitDirectories :: FilePath -> [FilePath]
splitPath "" = []
splitPath path = (name ++ slashes) : splitPath rest
  where
    (name, after) = break isPathSeparator path
    (slashes, rest) = span isPathSeparator after
splitDirectories = map dropTrailingPathSeparator . splitPath

joinPath :: [FilePath] -> FilePath
joinPath = foldr combine ""

-- Comparing and tidying

-- | Drops doubled slashes and @.@ components. It keeps @..@, whose meaning depends on links.
normalise :: FilePath -> FilePath
normalise path
  | null names = if isAbsolute path then "/" else if endsAsDirectory then "./" else "."
  | otherwise = take 1 (takeDrive path) ++ intercalate "/" names ++ ['/' | endsAsDirectory]
  where
    names = filter (/= ".") (splitDirectories (dropDrive path))
    endsAsDirectory = hasTrailingPathSeparator path || "/." `isSuffixOf` path

equalFilePath :: FilePath -> FilePath -> Bool
equalFilePath x y = dropTrailingPathSeparator (normalise x) == dropTrailingPathSeparator (normalise y)

-- | A path that is not under the root comes back as it is.
makeRelative :: FilePath -> FilePath -> FilePath
makeRelative root path
  | equalFilePath root path = "."
  | takeDrive root /= takeDrive path = path
  | otherwise = go (splitPath (dropDrive root)) (splitPath (dropDrive path))
  where
    go [] rest = concat rest
    go (x : xs) (y : ys) | equalFilePath x y = go xs ys
    go (x : xs) [] | equalFilePath x "" = go xs []
    go _ _ = path

isValid :: FilePath -> Bool
isValid path = not (null path) && '\0' `notElem` path

makeValid :: FilePath -> FilePath
makeValid "" = "_"
makeValid path = [if c == '\0' then '_' else c | c <- path]
