-- | A lazy byte string as a list of chunks, none of which may be empty.
module Data.ByteString.Lazy.Internal
  ( ByteString (..), chunk, foldrChunks, foldlChunks, defaultChunkSize, smallChunkSize, chunkOverhead
  , {-# YIELDING #-}, LazyByteString, fromStrict, toStrict, packBytes, packChars, unpackBytes, unpackChars
  , invariant, checkInvariant
  ) where

import qualified Data.ByteString as Strict
import qualified Data.ByteString.Lazy as Bytes
import qualified Data.ByteString.Lazy.Char8 as Char8
import Data.Word (Word8)
import Lazyvm.ByteString.Lazy.Type

defaultChunkSize, smallChunkSize, chunkOverhead :: Int
defaultChunkSize = 32768 - chunkOverhead
smallChunkSize = 4096 - chunkOverhead
chunkOverhead = 16

packBytes :: [Word8] -> ByteString
packBytes = Bytes.pack

packChars :: String -> ByteString
packChars = Char8.pack

unpackBytes :: ByteString -> [Word8]
unpackBytes = Bytes.unpack

unpackChars :: ByteString -> String
unpackChars = Char8.unpack

invariant :: ByteString -> Bool
invariant whole = not (any Strict.null (Bytes.toChunks whole))

checkInvariant :: ByteString -> ByteString
checkInvariant = foldrChunks (\piece -> if Strict.null piece then errorWithoutStackTrace cause else Chunk piece) Empty
  where cause = "Data.ByteString.Lazy: invariant violation: an empty chunk"
