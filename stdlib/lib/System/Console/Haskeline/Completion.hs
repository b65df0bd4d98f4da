-- | Functions that complete the word before the cursor.
module System.Console.Haskeline.Completion
  ( CompletionFunc, Completion (..), simpleCompletion, noCompletion, fallbackCompletion
  , completeWord, completeWord', completeWordWithPrev, completeWordWithPrev', completeQuotedWord
  , completeFilename, listFiles, filenameWordBreakChars
  ) where

import Control.Monad.IO.Class (MonadIO (..))
import Data.List (dropWhileEnd, isPrefixOf, sort)
import System.Directory (doesDirectoryExist, getHomeDirectory, listDirectory)
import System.IO.Error (catchIOError)

-- | Takes the text before the cursor, reversed, and that after it. Yields the part of the first that stays.
type CompletionFunc m = (String, String) -> m (String, [Completion])

data Completion = Completion { replacement :: String, display :: String, isFinished :: Bool }
  deriving (Eq, Ord, Show)

simpleCompletion :: String -> Completion
simpleCompletion word = Completion word word True

noCompletion :: Monad m => CompletionFunc m
noCompletion (before, _) = return (before, [])

fallbackCompletion :: Monad m => CompletionFunc m -> CompletionFunc m -> CompletionFunc m
fallbackCompletion first second line = first line >>= \found -> if null (snd found) then second line else return found

-- | Each takes an escape character, and what ends a word.
completeWord :: Monad m => Maybe Char -> [Char] -> (String -> m [Completion]) -> CompletionFunc m
completeWord escape breaks = completeWord' escape (`elem` breaks)

completeWord' :: Monad m => Maybe Char -> (Char -> Bool) -> (String -> m [Completion]) -> CompletionFunc m
completeWord' escape isBreak = completeWordWithPrev' escape isBreak . const

completeWordWithPrev :: Monad m => Maybe Char -> [Char] -> (String -> String -> m [Completion]) -> CompletionFunc m
completeWordWithPrev escape breaks = completeWordWithPrev' escape (`elem` breaks)

completeWordWithPrev' :: Monad m => Maybe Char -> (Char -> Bool) -> (String -> String -> m [Completion]) -> CompletionFunc m
completeWordWithPrev' escape isBreak complete (before, _) = (,) rest . map (escaped escape isBreak) <$> complete rest word
  where (word, rest) = lastWord escape isBreak before

-- | Reads a word backwards, and removes its escapes.
lastWord :: Maybe Char -> (Char -> Bool) -> String -> (String, String)
lastWord escape isBreak = go ""
  where
    go word (c : mark : rest) | Just mark == escape && (isBreak c || c == mark) = go (c : word) rest
    go word (c : rest) | not (isBreak c) = go (c : word) rest
    go word rest = (word, rest)

escaped :: Maybe Char -> (Char -> Bool) -> Completion -> Completion
escaped Nothing _ completion = completion
escaped (Just mark) isBreak completion =
  completion { replacement = concatMap (\c -> [mark | c == mark || isBreak c] ++ [c]) (replacement completion) }

-- | Takes the quotes, and the completion for outside them.
completeQuotedWord :: Monad m => Maybe Char -> [Char] -> (String -> m [Completion]) -> CompletionFunc m -> CompletionFunc m
completeQuotedWord escape quotes complete outside line@(before, _) = case inQuotes before of
  (word, quote : earlier) | isOutside earlier -> (,) earlier . map (quoted quote . escaped escape (`elem` quotes)) <$> complete word
  _ -> outside line
  where
    inQuotes = lastWord escape (`elem` quotes)
    isOutside text = case snd (inQuotes text) of { [] -> True; _ : earlier -> not (isOutside earlier) }
    quoted quote completion = completion { replacement = quote : replacement completion ++ [quote | isFinished completion] }

filenameWordBreakChars :: String
filenameWordBreakChars = " \t\n`@$><=;|&{("

completeFilename :: MonadIO m => CompletionFunc m
completeFilename = completeQuotedWord (Just '\\') "\"'" listFiles (completeWord (Just '\\') ("\"'" ++ filenameWordBreakChars) listFiles)

-- | The files whose paths start so.
listFiles :: MonadIO m => FilePath -> m [Completion]
listFiles start = liftIO $ (`catchIOError` \_ -> return []) $ do
  place <- case folder of
    "" -> return "./"
    '~' : below@('/' : _) -> (++ below) <$> getHomeDirectory
    _ -> return folder
  names <- sort . filter (drop (length folder) start `isPrefixOf`) <$> listDirectory place
  mapM (\name -> offer name <$> doesDirectoryExist (place ++ name)) names
  where
    folder = dropWhileEnd (/= '/') start
    offer name isFolder = Completion (folder ++ name ++ ['/' | isFolder]) name (not isFolder)
