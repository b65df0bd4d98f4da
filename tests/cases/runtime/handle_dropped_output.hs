-- The collector flushes a file that nothing can reach, and leaves alone one that is in use.
import Control.Concurrent
import System.IO
import System.Mem

main :: IO ()
main = do
  kept <- openFile "kept.tmp" WriteMode
  openFile "dropped.tmp" WriteMode >>= \h -> hPutStr h "buffered"
  performGC >> threadDelay 10000
  readFile "dropped.tmp" >>= putStrLn
  hPutStr kept "still open" >> hClose kept
  readFile "kept.tmp" >>= putStrLn
