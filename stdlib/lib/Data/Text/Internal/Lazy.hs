-- | A lazy text as a list of chunks, none of which may be empty.
module Data.Text.Internal.Lazy
  ( Text (..), chunk, empty, foldrChunks, foldlChunks, equal, strictInvariant, lazyInvariant, showStructure
  , defaultChunkSize, smallChunkSize, chunkOverhead
  ) where

import qualified Data.Text as Strict
import Data.Text.Internal (showText)
import Data.Text.Lazy (empty, toChunks)
import Lazyvm.Text.Lazy

equal :: Text -> Text -> Bool
equal = (==)

strictInvariant :: Text -> Bool
strictInvariant whole = not (any Strict.null (toChunks (lazyInvariant whole)))

lazyInvariant :: Text -> Text
lazyInvariant = foldrChunks (\piece -> if Strict.null piece then errorWithoutStackTrace cause else Chunk piece) Empty
  where cause = "Data.Text.Lazy: invariant violation: an empty chunk"

showStructure :: Text -> String
showStructure Empty = "Empty"
showStructure (Chunk piece rest) = "Chunk (" ++ showText piece ++ ") " ++ showParen (not (isEmpty rest)) (showStructure rest ++) ""

defaultChunkSize, smallChunkSize, chunkOverhead :: Int
defaultChunkSize = 16384 - chunkOverhead
smallChunkSize = 128 - chunkOverhead
chunkOverhead = 16
