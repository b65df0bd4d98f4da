-- | Edits one line on a terminal that knows the ANSI sequences, with the common keys of Emacs.
module Lazyvm.LineEditor (Editor (..), editLine, withKeys) where

import Control.Monad.Catch (MonadMask, bracket, onException)
import Control.Monad.IO.Class (MonadIO (..))
import Data.Char (isAlphaNum, isPrint, isSpace)
import Data.List (intercalate)
import Data.Maybe (fromMaybe)
import System.Console.Haskeline.Completion
import System.IO

data Editor m = Editor
  { terminal :: Handle
  , prompt :: String
  , shown :: String -> String -- ^ Hides a password.
  , completion :: CompletionFunc m
  }

-- | The text before the cursor, reversed, and after it. Then the history on each side, and what was last cut.
data Line = Line { before, after :: String, older, newer :: [String], killed :: String }

-- | Has the terminal pass on each key at once, and not show it.
withKeys :: (MonadIO m, MonadMask m) => m a -> m a
withKeys action = bracket (liftIO (setMode (NoBuffering, False))) (liftIO . setMode) (const action)
  where setMode (buffering, echo) = (,) <$> hGetBuffering stdin <*> hGetEcho stdin <* hSetBuffering stdin buffering <* hSetEcho stdin echo

-- | Gives the control character that does the same for an arrow or the like, and ESC before a letter for Alt.
readKey :: IO String
readKey = isEOF >>= \ended -> if ended then return "" else getChar >>= \c -> if c /= '\ESC' then return [c] else
  getChar >>= \next -> if next `elem` "[O" then named <$> parameters else return [c, next]
  where
    parameters = getChar >>= \c -> if c < '@' then (c :) <$> parameters else return [c]
    named code = fromMaybe "\ESC" (lookup code keys)
    keys =
      [ ("A", "\^P"), ("B", "\^N"), ("C", "\^F"), ("D", "\^B"), ("H", "\^A"), ("F", "\^E"), ("1~", "\^A"), ("4~", "\^E")
      , ("3~", "\ESC\^D"), ("1;5C", "\ESCf"), ("1;5D", "\ESCb") ]

-- | Takes the history, and the text on each side of the cursor. Yields Nothing at the end of the input.
editLine :: (MonadIO m, MonadMask m) => Editor m -> [String] -> (String, String) -> m (Maybe String)
editLine editor history (left, right) = withKeys (say (prompt editor) >> go (Line "" "" [] [] "") (Line (reverse left) right history [] ""))
  where
    say text = liftIO (hPutStr (terminal editor) text >> hFlush (terminal editor))
    blank line = line { before = "", after = "" }
    back text = map (const '\b') (shown editor text)
    redraw old new
      | null (after old ++ after new), c : rest <- before new, rest == before old = shown editor [c]
      | otherwise = back (before old) ++ shown editor (contents new) ++ "\ESC[K" ++ back (after new)
    go old line = say (redraw old line) >> liftIO readKey `onException` say "\n" >>= \key -> case key of
      _ | null key || key == "\^D" && null (contents line) -> Nothing <$ say "\n"
        | key == "\n" || key == "\r" -> Just (contents line) <$ say "\n"
      "\^L" -> say ("\ESC[H\ESC[2J" ++ prompt editor) >> go (blank line) line
      "\t" -> completion editor (before line, after line) >>= \(kept, found) -> case extension found of
        Just word | reverse word ++ kept /= before line -> go line line { before = reverse word ++ kept }
        Just _ -> say ('\n' : intercalate "  " (map display found) ++ '\n' : prompt editor) >> go (blank line) line
        Nothing -> go line line
      _ -> go line (edit key line)

contents :: Line -> String
contents line = reverse (before line) ++ after line

-- | What all the completions start with.
extension :: [Completion] -> Maybe String
extension [] = Nothing
extension [only] = Just (replacement only ++ [' ' | isFinished only])
extension found = Just (foldr1 (\x y -> map fst (takeWhile (uncurry (==)) (zip x y))) (map replacement found))

edit :: String -> Line -> Line
edit key line@(Line left right _ _ _) = case key of
  "\^A" -> leftwards (left, "")
  "\^E" -> rightwards (right, "")
  "\^B" -> leftwards (splitAt 1 left)
  "\^F" -> rightwards (splitAt 1 right)
  "\ESCb" -> leftwards (word isAlphaNum left)
  "\ESCf" -> rightwards (word isAlphaNum right)
  "\^U" -> cutLeft (left, "")
  "\^W" -> cutLeft (word (not . isSpace) left)
  "\^K" -> line { after = "", killed = right }
  "\^Y" -> line { before = reverse (killed line) ++ left }
  "\^P" | entry : rest <- older line -> (recall entry) { older = rest, newer = contents line : newer line }
  "\^N" | entry : rest <- newer line -> (recall entry) { newer = rest, older = contents line : older line }
  _ | key == "\^H" || key == "\DEL" -> line { before = drop 1 left }
    | key == "\^D" || key == "\ESC\^D" -> line { after = drop 1 right }
  [c] | isPrint c -> line { before = c : left }
  _ -> line
  where
    leftwards (passed, rest) = line { before = rest, after = reverse passed ++ right }
    rightwards (passed, rest) = line { before = reverse passed ++ left, after = rest }
    cutLeft (passed, rest) = line { before = rest, killed = reverse passed }
    recall entry = line { before = reverse entry, after = "" }
    word isPart text = case break isPart text of (gap, rest) -> case span isPart rest of (part, others) -> (gap ++ part, others)
