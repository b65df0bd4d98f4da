-- | Arguments that stand in a file, quoted as GCC's are.
module GHC.ResponseFile (getArgsWithResponseFiles, expandResponse, escapeArgs, unescapeArgs) where

import Data.Char (isSpace)
import System.Environment (getArgs)
import System.Exit (die)
import System.IO.Error (catchIOError)

getArgsWithResponseFiles :: IO [String]
getArgsWithResponseFiles = getArgs >>= expandResponse

-- | Replaces each @\@FILE@ by the arguments in that file.
expandResponse :: [String] -> IO [String]
expandResponse = fmap concat . mapM expand
  where
    expand ('@' : path) = (unescapeArgs <$> readFile path) `catchIOError` \e -> die ("Error reading response file: " ++ show e)
    expand argument = return [argument]

escapeArgs :: [String] -> String
escapeArgs = unlines . map (concatMap (\c -> ['\\' | isSpace c || c `elem` "\\'\""] ++ [c]))

unescapeArgs :: String -> [String]
unescapeArgs = filter (not . null) . split Nothing ""
  where
    split _ word [] = [reverse word]
    split quote word ('\\' : rest) = split quote (take 1 rest ++ word) (drop 1 rest)
    split Nothing word (c : rest)
      | isSpace c = reverse word : split Nothing "" rest
      | c == '\'' || c == '"' = split (Just c) word rest
    split quote word (c : rest) = if quote == Just c then split Nothing word rest else split quote (c : word) rest
