-- | Reading and writing lazy texts.
module Data.Text.Lazy.IO where

import qualified Data.Text.IO as Strict
import Data.Text.Lazy (fromStrict, singleton)
import Lazyvm.Packed.IO (lazily)
import Lazyvm.Text.Lazy
import qualified Lazyvm.Text.Type as Strict
import Prelude hiding (appendFile, getContents, getLine, interact, putStr, putStrLn, readFile, writeFile)
import System.IO (Handle, IOMode (..), openFile, stdin, stdout, withFile)

hGetContents, hGetLine :: Handle -> IO Text
hGetContents h = fromSlices <$> lazily h (fmap (\(Strict.Text slice) -> slice) (Strict.hGetChunk h))
hGetLine h = fromStrict <$> Strict.hGetLine h

hPutStr, hPutStrLn :: Handle -> Text -> IO ()
hPutStr h text = foldrChunks (\piece rest -> Strict.hPutStr h piece >> rest) (return ()) text
hPutStrLn h text = hPutStr h text >> hPutStr h (singleton '\n')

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
writeFile path text = withFile path WriteMode (`hPutStr` text)
appendFile path text = withFile path AppendMode (`hPutStr` text)
