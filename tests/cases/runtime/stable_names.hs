import Control.Exception
import Control.Monad
import Data.IORef
import Data.List
import System.Mem
import System.Mem.StableName
import System.Mem.Weak

main :: IO ()
main = do
  -- Equal lists are different objects, and each keeps its name wherever it moves.
  count <- newIORef (3 :: Int)
  holder <- replicateM 50 (readIORef count >>= \n -> evaluate (replicate n 'x')) >>= newIORef
  let names = readIORef holder >>= mapM (evaluate >=> makeStableName)
  first <- names
  print (length (nub first), length (nub (map hashStableName first)))
  print (length (show (product [1 .. 3000 :: Integer])))
  names >>= print . (== first)
  performGC >> names >>= print . (== first)
  print (length (show (product [1 .. 3001 :: Integer])))
  names >>= print . (== first)
  (==) <$> makeStableName True <*> makeStableName False >>= print
  -- A name does not keep its object.
  ref <- newIORef ()
  weak <- mkWeakIORef ref (return ())
  name <- makeStableName $! ref
  performGC >> deRefWeak weak >>= putStrLn . maybe "gone" (const "kept")
  print (any (eqStableName name) first)
