-- | The lines that have been entered, latest first.
module System.Console.Haskeline.History
  ( History, emptyHistory, addHistory, addHistoryUnlessConsecutiveDupe, addHistoryRemovingAllDupes
  , historyLines, readHistory, writeHistory, stifleHistory, stifleAmount
  ) where

import qualified Data.ByteString as Bytes
import qualified Data.Text as Text
import Data.Text.Encoding (decodeUtf8Lenient, encodeUtf8)
import System.IO.Error (catchIOError)

data History = History [String] (Maybe Int)

instance Show History where
  show history = "fromList " ++ show (historyLines history)

emptyHistory :: History
emptyHistory = History [] Nothing

historyLines :: History -> [String]
historyLines (History entries _) = entries

-- | The most lines that are kept.
stifleAmount :: History -> Maybe Int
stifleAmount (History _ most) = most

stifleHistory :: Maybe Int -> History -> History
stifleHistory most (History entries _) = History (maybe id take most entries) most

addHistory, addHistoryUnlessConsecutiveDupe, addHistoryRemovingAllDupes :: String -> History -> History
addHistory line (History entries most) = stifleHistory most (History (line : entries) most)
addHistoryUnlessConsecutiveDupe line history = if take 1 (historyLines history) == [line] then history else addHistory line history
addHistoryRemovingAllDupes line (History entries most) = addHistory line (History (filter (/= line) entries) most)

-- | A file that cannot be read is empty, and one that cannot be written stays as it is.
readHistory :: FilePath -> IO History
readHistory path = (parse <$> Bytes.readFile path) `catchIOError` \_ -> return emptyHistory
  where parse bytes = History (lines (Text.unpack (decodeUtf8Lenient bytes))) Nothing

writeHistory :: FilePath -> History -> IO ()
writeHistory path history = Bytes.writeFile path (encodeUtf8 (Text.pack (unlines (historyLines history)))) `catchIOError` \_ -> return ()
