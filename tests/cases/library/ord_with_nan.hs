-- Each comparison of containers that hold a NaN. Which of them are derived shows here.
module Main (main) where

import Data.Array (listArray)
import Data.Functor.Compose (Compose (..))
import Data.Functor.Const (Const (..))
import Data.Functor.Identity (Identity (..))
import Data.List.NonEmpty (NonEmpty (..))
import qualified Data.Map as Map
import Data.Monoid (Dual (..), First (..), Sum (..))
import Data.Ord (Down (..))
import Data.Semigroup (Arg (..), Max (..), Min (..))
import qualified Data.Sequence as Seq

report :: (Ord a, Show a) => (Double -> a) -> IO ()
report wrap = mapM_ line [(wrap nan, wrap 1), (wrap 1, wrap nan)]
  where
    nan = 0 / 0
    line (x, y) = print (compare x y, [x < y, x <= y, x > y, x >= y], min x y, max x y)

main :: IO ()
main = do
  report (\x -> (x, 'a'))
  report (\x -> ('a', x))
  report (\x -> ('a', x, 'b'))
  report (\x -> ('a', 'b', 'c', 'd', 'e', 'f', x))
  report (\x -> ('a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', x))
  report (: [])
  report Just
  report (Right :: Double -> Either () Double)
  report (:| [])
  report Identity
  report (Const :: Double -> Const Double ())
  report (Compose . Just . Just)
  report Dual
  report Sum
  report (First . Just)
  report Min
  report Max
  report (\x -> Arg x 'a')
  report (\x -> [Down x])
  report (Map.singleton 'a')
  report Seq.singleton
  report (\x -> listArray (0 :: Int, 0) [x])
