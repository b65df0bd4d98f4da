-- | Draws and checks the tree under a map.
module Data.Map.Internal.Debug (showTree, showTreeWith, valid) where

import Lazyvm.Drawing
import Lazyvm.Map.Tree

showTree :: (Show k, Show a) => Map k a -> String
showTree = showTreeWith (\k x -> shows k ":=" ++ show x) True False

showTreeWith :: (k -> a -> String) -> Bool -> Bool -> Map k a -> String
showTreeWith label hanging wide = draw hanging wide . drawMap label
