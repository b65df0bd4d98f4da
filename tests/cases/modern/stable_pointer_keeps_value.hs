-- A stable pointer that is never read again still keeps its value.
import Data.IORef
import Data.Maybe
import Foreign.StablePtr
import System.Mem
import System.Mem.Weak

main :: IO ()
main = do
  variable <- newIORef 'a'
  weak <- mkWeakIORef variable (putStrLn "finalized")
  _ <- newStablePtr variable
  performGC >> performGC
  deRefWeak weak >>= print . isJust
