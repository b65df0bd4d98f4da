{-# LANGUAGE CPP #-}
-- Data.Set against a list model, on seeded random sets.
import Data.List
import qualified Data.Set as S

#include "properties.inc"
#include "set_properties.inc"

type Keys = S.Set Int

wellFormed :: Keys -> Bool
wellFormed = S.valid

productProperties :: Int -> [(String, Bool)]
productProperties seed =
  [ ("powerSet", holds (S.powerSet s) (sort (map S.fromList (subsequences m))) && all S.valid (S.powerSet s))
  , ("cartesianProduct", holds (S.cartesianProduct s t) [(x, y) | x <- m, y <- n])
  , ("disjointUnion", holds (S.disjointUnion s t) (map Left m ++ map Right n))
  ]
  where
    (m, n) = (modelOf (take 5 (someKeys seed 3)), modelOf (someKeys seed 4))
    (s, t) = (S.fromList m, S.fromDescList (reverse n))
    holds set model = S.valid set && S.toList set == model

main :: IO ()
main = report 8 (\seed -> sharedProperties seed ++ productProperties seed)
