-- Looking at a closure does not evaluate it.
import Control.Exception (evaluate)
import GHC.Exts.Heap
import System.Environment (getArgs)
import System.Mem (performGC)

isThunk :: Box -> IO Bool
isThunk box = getBoxedClosureData box >>= \closure -> return $ case closure of
  ThunkClosure {} -> True
  APClosure {} -> True
  SelectorClosure {} -> True
  _ -> False

{-# NOINLINE halves #-}
halves :: Int -> ([Int], [Int])
halves n = (reverse [1 .. n], reverse [n .. 2 * n])

main :: IO ()
main = do
  pair <- getArgs >>= evaluate . halves . (+ 5) . length
  let look = performGC >> getClosureData pair >>= mapM isThunk . allClosures >>= print
  look
  print (fst pair)
  look
  print (snd pair)
