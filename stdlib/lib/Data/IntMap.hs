-- | Maps with Int keys, with the lazy interface.
module Data.IntMap (module Data.IntMap.Lazy) where

import Data.IntMap.Lazy
