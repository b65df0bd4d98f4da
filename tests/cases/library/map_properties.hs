{-# LANGUAGE CPP #-}
-- Data.Map against a list model, on seeded random maps.
import Control.Applicative
import Data.Bits (complement)
import Data.List
import Data.Maybe
import Data.Map.Merge.Lazy
import qualified Data.Map as M
import qualified Data.Set as S

#include "properties.inc"
#include "map_properties.inc"

type Table = M.Map Int Int

wellFormed :: Table -> Bool
wellFormed = M.valid

orderedProperties :: Int -> [(String, Bool)]
orderedProperties seed =
  [ ("positions", and [M.elemAt i t == entry && M.findIndex (fst entry) t == i | (i, entry) <- zip [0 ..] m])
  , ("splitAt", and [M.splitAt i t `are` splitAt i m | i <- [-1 .. length m + 1]])
  , ("deleteAt", and [M.deleteAt i t `is` (take i m ++ drop (i + 1) m) | i <- [0 .. length m - 1]])
  , ("spanAntitone", M.spanAntitone (< 3) t `are` span ((< 3) . fst) m && M.dropWhileAntitone (< 3) t `is` dropWhile ((< 3) . fst) m)
  , ("fromDescList", M.fromDescListWith (-) (sortOn (complement . fst) xs) `is` modelWith (-) xs)
  , ("uneven union", M.union (M.fromList large) t `is` modelWith const (m ++ large))
  ]
  where
    xs = entriesFor seed 3
    (t, m) = (M.fromList xs, modelWith const xs)
    large = [(k, k) | k <- [20 .. 20 + seed * 13]]

main :: IO ()
main = report 5 (\seed -> sharedProperties seed ++ orderedProperties seed)
