-- The operations on paths, given the rules of one system.

import Data.List (dropWhileEnd, isSuffixOf, stripPrefix)
import System.Environment (getEnv)

infixr 7 <.>, -<.>
infixr 5 </>

-- Separators

extSeparator :: Char
extSeparator = '.'

isSearchPathSeparator, isExtSeparator :: Char -> Bool
isSearchPathSeparator c = c == searchPathSeparator
isExtSeparator c = c == extSeparator

splitSearchPath :: String -> [FilePath]
splitSearchPath text = searchEntry entry ++ if null rest then [] else splitSearchPath (tail rest)
  where (entry, rest) = break isSearchPathSeparator text

getSearchPath :: IO [FilePath]
getSearchPath = splitSearchPath <$> getEnv "PATH"

-- Extensions

splitExtension, splitExtensions :: FilePath -> (String, String)
splitExtension path = case break (\c -> isExtSeparator c || isPathSeparator c) (reverse rest) of
  (extension, '.' : stem) -> (drive ++ reverse stem, '.' : reverse extension)
  _ -> (path, "")
  where (drive, rest) = splitDrive path
splitExtensions path = (folder path ++ stem, extensions)
  where (stem, extensions) = break isExtSeparator (takeFileName path)

takeExtension, takeExtensions, dropExtension, dropExtensions :: FilePath -> String
takeExtension = snd . splitExtension
takeExtensions = snd . splitExtensions
dropExtension = fst . splitExtension
dropExtensions = fst . splitExtensions

addExtension, (<.>), replaceExtension, (-<.>), replaceExtensions :: FilePath -> String -> FilePath
addExtension path "" = path
addExtension path extension@(start : _) = joinDrive drive (rest ++ ['.' | start /= '.'] ++ extension)
  where (drive, rest) = splitDrive path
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

joinDrive :: FilePath -> FilePath -> FilePath
joinDrive drive path
  | null drive || null path || hasTrailingPathSeparator drive || isRelativeDrive drive = drive ++ path
  | otherwise = drive ++ pathSeparator : path

takeDrive, dropDrive :: FilePath -> FilePath
takeDrive = fst . splitDrive
dropDrive = snd . splitDrive

hasDrive, isDrive, isAbsolute, isRelative :: FilePath -> Bool
hasDrive = not . null . takeDrive
isDrive path = hasDrive path && null (dropDrive path)
isAbsolute path = hasDrive path && not (isRelativeDrive (takeDrive path))
isRelative = not . isAbsolute

-- File names and directories

-- | All that comes before the name of the file.
folder :: FilePath -> FilePath
folder path = case splitDrive path of (drive, rest) -> drive ++ dropWhileEnd (not . isPathSeparator) rest

splitFileName :: FilePath -> (String, String)
splitFileName path = (if null directory then "./" else directory, drop (length directory) path)
  where directory = folder path

takeFileName, dropFileName, takeBaseName, takeDirectory :: FilePath -> String
takeFileName = snd . splitFileName
dropFileName = fst . splitFileName
takeBaseName = dropExtension . takeFileName
takeDirectory = dropTrailingPathSeparator . dropFileName

replaceFileName, replaceBaseName, replaceDirectory :: FilePath -> String -> FilePath
replaceFileName path name = folder path </> name
replaceBaseName path name = joinDrive (folder path) (name <.> takeExtension (takeFileName path))
replaceDirectory path directory = joinDrive directory (takeFileName path)

hasTrailingPathSeparator :: FilePath -> Bool
hasTrailingPathSeparator path = not (null path) && isPathSeparator (last path)

addTrailingPathSeparator, dropTrailingPathSeparator :: FilePath -> FilePath
addTrailingPathSeparator path = if hasTrailingPathSeparator path then path else path ++ [pathSeparator]
dropTrailingPathSeparator path = if isDrive path || all isPathSeparator path then path else dropWhileEnd isPathSeparator path

combine, (</>) :: FilePath -> FilePath -> FilePath
combine directory path = if any isPathSeparator (take 1 path) || hasDrive path then path else joinDrive directory path
(</>) = combine

splitPath, splitDirectories :: FilePath -> [FilePath]
splitPath path = [drive | not (null drive)] ++ go rest
  where
    (drive, rest) = splitDrive path
    go "" = []
    go text = let { (name, after) = break isPathSeparator text; (slashes, others) = span isPathSeparator after } in (name ++ slashes) : go others
splitDirectories = map dropTrailingPathSeparator . splitPath

joinPath :: [FilePath] -> FilePath
joinPath = foldr combine ""

-- Comparing and tidying

-- | Drops doubled separators and @.@ components. It keeps @..@, whose meaning depends on links.
normalise :: FilePath -> FilePath
normalise path = if endsAsDirectory && not (isRelativeDrive drive) then addTrailingPathSeparator tidy else tidy
  where
    (drive, rest) = splitDrive path
    names = [if all isPathSeparator name then [pathSeparator] else name | name <- splitDirectories rest, name /= "."]
    tidy = if null drive && null names then "." else joinDrive (normaliseDrive drive) (joinPath names)
    endsAsDirectory = hasTrailingPathSeparator (if "." `isSuffixOf` rest then init rest else rest)

equalFilePath :: FilePath -> FilePath -> Bool
equalFilePath x y = canonical x == canonical y
  where canonical = dropTrailingPathSeparator . foldCase . normalise

-- | A path that is not under the root comes back as it is.
makeRelative :: FilePath -> FilePath -> FilePath
makeRelative root path
  | equalFilePath root path = "."
  | spelling rootStart /= spelling start = path
  | otherwise = go rootNames names
  where
    (rootStart, rootNames) = origin root
    (start, names) = origin path
    origin text = if hasDrive text then splitDrive text else span isPathSeparator text
    spelling = foldCase . map (\c -> if isPathSeparator c then pathSeparator else c)
    next = fmap (dropWhile isPathSeparator) . break isPathSeparator
    go "" rest = rest
    go xs ys = case (next xs, next ys) of ((x, xs'), (y, ys')) -> if equalFilePath x y then go xs' ys' else path
