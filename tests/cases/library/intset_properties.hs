{-# LANGUAGE CPP #-}
-- Data.IntSet against a list model, on seeded random sets.
import qualified Data.IntSet as S
import Data.List
import Lazyvm.IntMap.Trie (validSet)

#include "properties.inc"
#include "set_properties.inc"

type Keys = S.IntSet

wellFormed :: Keys -> Bool
wellFormed = validSet

main :: IO ()
main = report 8 sharedProperties
