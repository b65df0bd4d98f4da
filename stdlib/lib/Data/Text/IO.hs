-- | Reading and writing strict texts, in each handle's encoding and newline mode.
module Data.Text.IO
  ( hGetContents, hGetChunk, hGetLine, hPutStr, hPutStrLn
  , getContents, getLine, putStr, putStrLn, interact, readFile, writeFile, appendFile
  ) where

import qualified Data.Text as Text
import Lazyvm.IO.Handle
import qualified Lazyvm.IO.Text as String
import Lazyvm.IO.Types
import Lazyvm.Packed.IO
import Lazyvm.Text.Type
import Prelude hiding (appendFile, getContents, getLine, interact, putStr, putStrLn, readFile, writeFile)

hGetContents, hGetChunk, hGetLine :: Handle -> IO Text
hGetContents h = readableState "hGetContents" h >>= \state ->
  translate state . Text <$> strictly h (readText "hGetContents" h False)
hGetChunk h = readableState "hGetChunk" h >>= \state -> do
  piece <- Text <$> readText "hGetChunk" h False
  -- A return at the end may be the first half of a line ending.
  more <- if keepsReturns state || Text.takeEnd 1 piece /= Text.singleton '\r' then return Text.empty
          else Text <$> readText "hGetChunk" h True
  return $! translate state (piece <> more)
hGetLine h = readableState "hGetLine" h >>= \state -> readText "hGetLine" h True >>= \slice ->
  case Text.unsnoc (translate state (Text slice)) of
    Nothing -> handleError "hGetLine" h EOF ""
    Just (line, final) -> return $! if final == '\n' then line else Text slice

keepsReturns :: HandleState -> Bool
keepsReturns state = inputNL (stateNewlines state) == LF

translate :: HandleState -> Text -> Text
translate state text = if keepsReturns state then text else Text.replace (Text.pack "\r\n") (Text.singleton '\n') text

-- | The bytes go out as they are unless the handle would change them.
hPutStr, hPutStrLn :: Handle -> Text -> IO ()
hPutStr h text@(Text slice) = writableState "hPutStr" h >>= \state -> case state of
  HandleState { stateEncoding = Just (TextEncoding _ Utf8), stateNewlines = NewlineMode _ LF } -> writeSlice "hPutStr" h slice
  _ -> String.hPutStr h (Text.unpack text)
hPutStrLn h text = hPutStr h (Text.snoc text '\n')

getContents, getLine :: IO Text
getContents = hGetContents stdin
getLine = hGetLine stdin

putStr, putStrLn :: Text -> IO ()
putStr text = hPutStr stdout text
putStrLn text = hPutStrLn stdout text

interact :: (Text -> Text) -> IO ()
interact f = getContents >>= putStr . f

readFile :: FilePath -> IO Text
readFile path = openFile path ReadMode >>= hGetContents

writeFile, appendFile :: FilePath -> Text -> IO ()
writeFile path text = String.withFile path WriteMode (`hPutStr` text)
appendFile path text = String.withFile path AppendMode (`hPutStr` text)
