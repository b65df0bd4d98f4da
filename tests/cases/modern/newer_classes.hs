-- Folds of what is never empty, mtl's newer classes, and semaphores in transactions.
import Control.Concurrent.STM
import Control.Concurrent.STM.TSem
import Control.Monad.Accum
import Control.Monad.Except (runExceptT, throwError, catchError)
import qualified Control.Monad.RWS.CPS as RWS
import Control.Monad.Select
import Control.Monad.State (get, modify, runState, runStateT)
import Control.Monad.Trans.Accum (runAccum)
import Control.Monad.Trans.Maybe (runMaybeT)
import Control.Monad.Trans.Select (runSelect)
import Control.Monad.Trans.Writer.CPS (runWriterT)
import Control.Monad.Writer.CPS (censor, listen, tell)
import Data.Bifoldable1
import qualified Data.Foldable1 as F
import Data.Functor.Compose
import Data.List.NonEmpty (NonEmpty (..))
import Data.Ord (comparing)
import Data.Semigroup
import Data.Tree

data Pair a = Pair a a

instance Foldable Pair where foldr f z (Pair a b) = f a (f b z)
instance F.Foldable1 Pair where foldrMap1 end step (Pair a b) = step a (end b)

main :: IO ()
main = do
  let tree = Node "a" [Node "bb" [Node "c" []], Node "dd" []]
      bracketed x y = "(" ++ x ++ y ++ ")"
  print (F.toNonEmpty tree, F.head tree, F.last tree, F.intercalate1 ", " tree, F.maximum tree)
  print [fold bracketed tree | fold <- [F.foldr1, F.foldr1', F.foldl1, F.foldl1']]
  print (F.maximumBy (comparing length) tree, F.minimumBy (comparing length) tree)
  mapM_ (\fold -> fold (\x y -> bracketed x y <$ putStr (x ++ y ++ " ")) tree >>= putStrLn) [F.foldrM1, F.foldlM1]
  print (F.head (1 :| undefined :: NonEmpty Int), getFirst (F.foldMap1 First (0 :| [1 :: Integer ..])), F.foldMap1' Sum (Pair 1 (2 :: Int)))
  print (F.toNonEmpty (Compose (Pair ('a' :| "b") ('c' :| ""))), bifoldMap1 show id (1 :: Int, "x"), bifold1 (Left "l"))
  print (runState (runWriterT (tell "a" >> modify (+ 1) >> listen (censor reverse (tell "bc")))) (1 :: Int))
  print (RWS.runRWS (RWS.local (* 2) RWS.ask >>= \r -> RWS.put r >> RWS.tell [r] >> get) (3 :: Int) 0)
  runExceptT (runWriterT ((tell "lost" >> throwError 'e') `catchError` (tell . pure))) >>= print
  print (runAccum (runStateT (add "ab" >> looks length >>= \n -> modify (+ n)) 1) "z")
  print (runSelect (runMaybeT (select (\rank -> head (filter rank [1 :: Int ..])))) (== Just 4))
  semaphore <- atomically (newTSem 1)
  let try = atomically ((True <$ waitTSem semaphore) `orElse` return False)
  sequence [try, try, atomically (signalTSemN 2 semaphore) >> try, try, try] >>= print
