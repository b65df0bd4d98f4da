-- | Control over a builder's buffers and chunks, and encodings in the host's order, which is little-endian.
module Data.ByteString.Builder.Extra
  ( toLazyByteStringWith, AllocationStrategy, safeStrategy, untrimmedStrategy, smallChunkSize, defaultChunkSize
  , byteStringCopy, byteStringInsert, byteStringThreshold, lazyByteStringCopy, lazyByteStringInsert, lazyByteStringThreshold
  , flush, module Data.ByteString.Builder.Extra
  ) where

import Data.ByteString (ByteString)
import Data.ByteString.Builder
import Data.ByteString.Builder.Internal hiding (runBuilder)
import Data.Int
import Data.Word
import Foreign.Ptr

-- | Fills at most so many bytes at a pointer, and yields how many it wrote.
type BufferWriter = Ptr Word8 -> Int -> IO (Int, Next)

data Next = Done | More !Int BufferWriter | Chunk !ByteString BufferWriter

runBuilder :: Builder -> BufferWriter
runBuilder whole = writer (runBuilderWith whole finalBuildStep)
  where
    writer step start room = fillWithBuildStep step
      (\free () -> stop free Done)
      (\free wanted later -> stop free (More wanted (writer later)))
      (\free piece later -> stop free (Chunk piece (writer later)))
      (BufferRange start (plusPtr start room))
      where stop free next = return (minusPtr free start, next)

intHost :: Int -> Builder
intHost n = int64LE (fromIntegral n)

wordHost :: Word -> Builder
wordHost n = word64LE (fromIntegral n)

int16Host :: Int16 -> Builder
int16Host = int16LE

int32Host :: Int32 -> Builder
int32Host = int32LE

int64Host :: Int64 -> Builder
int64Host = int64LE

word16Host :: Word16 -> Builder
word16Host = word16LE

word32Host :: Word32 -> Builder
word32Host = word32LE

word64Host :: Word64 -> Builder
word64Host = word64LE

floatHost :: Float -> Builder
floatHost = floatLE

doubleHost :: Double -> Builder
doubleHost = doubleLE
