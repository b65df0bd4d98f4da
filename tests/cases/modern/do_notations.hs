{-# LANGUAGE MonadComprehensions, ParallelListComp, QualifiedDo, RecursiveDo, TransformListComp #-}
import Control.Monad.State
import qualified Data.List as List
import GHC.Exts (groupWith, sortWith, the)
import qualified Prelude as P
import Prelude

main :: IO ()
main = do
  xs <- mdo
    putStrLn "first"
    a <- pure (1 : map (* 2) b)
    b <- pure (take 3 a)
    print a
    let c = length b
    pure (c : b)
  print (xs :: [Int])
  print (runState (do { rec { modify (+ length ys); let { ys = 'a' : "b" } }; pure ys }) 0)
  print [(a, b) | a <- Just 1 | b <- Just 'x']
  print [a | Just a <- Just (Nothing :: Maybe Int)]
  let staff = [("a", 3), ("b", 1), ("a", 4), ("c", 9)] :: [(String, Int)]
  print [(the k, sum v) | (k, v) <- staff, then group by k using groupWith, then sortWith by sum v, then take 2]
  print [x | x <- "abc", then group using List.inits]
  print (P.do { Just x <- [Just 1, Nothing]; let { y = x + 1 }; [x, y] })
