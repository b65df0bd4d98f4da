-- The strict IntMap evaluates every accumulator that a step gives, and the lazy one none.
import Control.Exception
import qualified Data.IntMap.Lazy as L
import qualified Data.IntMap.Strict as S

isDefined :: a -> IO Bool
isDefined x = (True <$ evaluate x) `catch` \(ErrorCall _) -> return False

main :: IO ()
main = do
  let m = S.fromList [(k, k) | k <- [-2, 1, 5]]
      noState = undefined :: Int
      badState bad _ k x = (if k == bad then noState else 0, x)
      badValue bad s k x = (s, if k == bad then undefined else x)
  print (S.mapAccum (\s x -> (s + x, s)) 10 m, S.mapAccumRWithKey (\s k x -> (k : s, x + length s)) [] m)
  sequence_ [ mapM isDefined [walk (step bad) 0 m | step <- [badState, badValue], bad <- [-2, 1, 5, 9]] >>= print
            | walk <- [S.mapAccumWithKey, S.mapAccumRWithKey, L.mapAccumWithKey, L.mapAccumRWithKey] ]
  mapM isDefined [walk (badState 9) noState t | walk <- [S.mapAccumWithKey, S.mapAccumRWithKey, L.mapAccumWithKey], t <- [S.empty, m]] >>= print
