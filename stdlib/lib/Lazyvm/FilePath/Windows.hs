-- | What Windows paths do their own way. A drive is a letter, a server's name, or either after @\\\\?\\@.
module Lazyvm.FilePath.Windows
  ( pathSeparator, searchPathSeparator, pathSeparators, isPathSeparator, searchEntry
  , splitDrive, isRelativeDrive, normaliseDrive, foldCase, isValid, makeValid
  ) where

import Data.Bifunctor (first)
import Data.Char (isAsciiLower, isAsciiUpper, toLower, toUpper)
import Data.List (dropWhileEnd)

pathSeparator, searchPathSeparator :: Char
pathSeparator = '\\'
searchPathSeparator = ';'

pathSeparators :: [Char]
pathSeparators = "\\/"

isPathSeparator :: Char -> Bool
isPathSeparator c = c == '\\' || c == '/'

searchEntry :: String -> [FilePath]
searchEntry ('"' : rest@(_ : _)) | last rest == '"' = [init rest]
searchEntry entry = [entry | not (null entry)]

startsWithLetter, isVerbatim, isRelativeDrive :: FilePath -> Bool
startsWithLetter (c : ':' : _) = isAsciiLower c || isAsciiUpper c
startsWithLetter _ = False
isVerbatim path = case splitAt 4 (backslashed path) of
  (mark, rest) -> mark == "\\\\?\\" && (startsWithLetter rest || map toUpper (take 4 rest) == "UNC\\")
isRelativeDrive drive = startsWithLetter drive && length drive == 2

backslashed :: FilePath -> FilePath
backslashed = map (\c -> if c == '/' then '\\' else c)

splitDrive :: FilePath -> (FilePath, FilePath)
splitDrive path
  | startsWithLetter path = after 2 slashes path
  | isVerbatim path = if startsWithLetter (drop 4 path) then after 6 slashes path else after 8 server path
  | backslashed (take 2 path) == "\\\\" = after 2 server path
  | otherwise = ("", path)
  where
    after n cut text = first (take n text ++) (cut (drop n text))
    slashes = span isPathSeparator
    server text = after (length (takeWhile (not . isPathSeparator) text)) slashes text

normaliseDrive, foldCase :: FilePath -> FilePath
normaliseDrive drive = backslashed (if startsWithLetter drive then map toUpper drive else drive)
foldCase = map toLower

isValid :: FilePath -> Bool
isValid path = '\0' `notElem` path && makeValid path == path

makeValid :: FilePath -> FilePath
makeValid "" = "_"
makeValid path
  | not (null drive) && all isPathSeparator drive = take 2 drive ++ "drive"
  | isVerbatim drive && not (isPathSeparator (last drive)) = makeValid (drive ++ pathSeparator : rest)
  | otherwise = drive ++ names [if c < ' ' || c `elem` ":*?><|\"" then '_' else c | c <- rest]
  where
    (drive, rest) = splitDrive path
    names text = case break isPathSeparator text of
      (name, []) -> unreserved name
      (name, separator : others) -> unreserved name ++ separator : names others
    unreserved name = case break (== '.') name of
      (stem, extensions) | map toUpper (dropWhileEnd (== ' ') stem) `elem` devices -> stem ++ '_' : extensions
      _ -> name

devices :: [String]
devices = ["CON", "PRN", "AUX", "NUL", "CLOCK$"] ++ [port ++ [n] | port <- ["COM", "LPT"], n <- ['1' .. '9']]
