-- | A lazy byte string as a list of chunks, none of which may be empty.
module Data.ByteString.Lazy.Internal
  ( ByteString (..), chunk, foldrChunks, foldlChunks, defaultChunkSize, smallChunkSize, chunkOverhead
  ) where

import Lazyvm.ByteString.Lazy.Type (ByteString (..), chunk, foldlChunks, foldrChunks)

defaultChunkSize, smallChunkSize, chunkOverhead :: Int
defaultChunkSize = 32768 - chunkOverhead
smallChunkSize = 4096 - chunkOverhead
chunkOverhead = 16
