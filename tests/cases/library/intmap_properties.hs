{-# LANGUAGE CPP #-}
-- Data.IntMap against a list model, on seeded random maps.
import Control.Applicative
import Data.Bits (complement)
import Data.List
import Data.Maybe
import Data.IntMap.Merge.Strict
import qualified Data.IntMap.Strict as M
import qualified Data.IntSet as S
import Lazyvm.IntMap.Trie (validTrie)

#include "properties.inc"
#include "map_properties.inc"

type Table = M.IntMap Int

wellFormed :: Table -> Bool
wellFormed = validTrie

main :: IO ()
main = report 5 sharedProperties
