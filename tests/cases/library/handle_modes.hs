-- Seeking, encodings, newlines, locks, and what a failing string leaves in a file.
import Control.Exception
import System.Environment
import System.IO

report :: Show a => IO a -> IO ()
report action = try action >>= putStrLn . either (\e -> show (e :: SomeException)) show

bytesOf :: FilePath -> IO [Int]
bytesOf path = withBinaryFile path ReadMode (fmap (map fromEnum) . hGetContents')

main :: IO ()
main = do
  withFile "data.txt" ReadWriteMode $ \h -> do
    hPutStr h "a\233\8364\128512\nrest"
    report (hTell h)
    hSeek h AbsoluteSeek 1
    report (sequence [hGetChar h, hGetChar h])
    hSeek h SeekFromEnd (-2)
    report (hGetLine h)
    report (hGetChar h)
    hSetFileSize h 3
  report (bytesOf "data.txt")
  withFile "data.txt" WriteMode $ \h -> hSetEncoding h latin1 >> hSetNewlineMode h (NewlineMode LF CRLF) >> hPutStrLn h "\233"
  report (bytesOf "data.txt")
  report (withFile "data.txt" ReadMode hGetLine)
  report (withFile "data.txt" ReadMode $ \h -> hSetEncoding h latin1 >> hSetNewlineMode h universalNewlineMode >> hGetLine h)
  report (writeFile "data.txt" ("lost" ++ throw Overflow))
  report (readFile' "data.txt")
  let long = concatMap show [1 .. 20000] ++ concat (replicate 3000 "\955x\8594")
  writeFile "data.txt" long
  text <- readFile "data.txt"
  report (writeFile "data.txt" "too early")
  print (text == long)
  report (writeFile "data.txt" "in time")
  report (withFile "data.txt" ReadMode hGetContents >>= evaluate)
  report (openFile "." ReadMode)
  setEnv "LAZYVM_CASE" "a=b"
  report (getEnv "LAZYVM_CASE" <* unsetEnv "LAZYVM_CASE")
  report (getEnv "LAZYVM_CASE")
  report (withArgs ["x", ""] getArgs)
