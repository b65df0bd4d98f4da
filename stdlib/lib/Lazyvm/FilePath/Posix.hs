-- | What POSIX paths do their own way. A "drive" is the leading slashes.
module Lazyvm.FilePath.Posix where

pathSeparator, searchPathSeparator :: Char
pathSeparator = '/'
searchPathSeparator = ':'

pathSeparators :: [Char]
pathSeparators = [pathSeparator]

isPathSeparator :: Char -> Bool
isPathSeparator c = c == pathSeparator

searchEntry :: String -> [FilePath]
searchEntry entry = [if null entry then "." else entry]

splitDrive :: FilePath -> (FilePath, FilePath)
splitDrive = span isPathSeparator

-- | Whether a drive has a current directory of its own, which the rest of a path starts from.
isRelativeDrive :: FilePath -> Bool
isRelativeDrive _ = False

normaliseDrive, foldCase :: FilePath -> FilePath
normaliseDrive = take 1
foldCase = id

isValid :: FilePath -> Bool
isValid path = not (null path) && '\0' `notElem` path

makeValid :: FilePath -> FilePath
makeValid "" = "_"
makeValid path = [if c == '\0' then '_' else c | c <- path]
