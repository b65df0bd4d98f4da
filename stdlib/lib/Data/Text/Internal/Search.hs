-- | Searches a text for another.
module Data.Text.Internal.Search (indices) where

import Lazyvm.Packed
import Lazyvm.Text.Type

-- | The offsets, in bytes, of matches that do not overlap.
indices :: Text -> Text -> [Int]
indices (Text needle) (Text whole@(Slice _ from _)) =
  if size needle == 0 then [] else foldMatches (\at rest -> at - from : rest) [] needle whole
