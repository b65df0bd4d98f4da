-- | The buffers on which a program's own encodings work.
module GHC.IO.Buffer
  ( Buffer (..), BufferState (..), CharBuffer, CharBufElem, RawBuffer, RawCharBuffer, charSize
  , newByteBuffer, newCharBuffer, newBuffer, emptyBuffer, withBuffer, withRawBuffer
  , isEmptyBuffer, isFullBuffer, isWriteBuffer, bufferElems, bufferAvailable, bufferAdd, bufferRemove, bufferAdjustL
  , readWord8Buf, writeWord8Buf, peekCharBuf, readCharBuf, writeCharBuf
  ) where

import Data.Word (Word64, Word8)
import Foreign.ForeignPtr
import Foreign.Ptr (Ptr)
import Foreign.Storable

type RawBuffer e = ForeignPtr e
type CharBufElem = Char
type RawCharBuffer = RawBuffer CharBufElem
type CharBuffer = Buffer Char

-- | It holds the elements from 'bufL' up to 'bufR'.
data Buffer e = Buffer
  { bufRaw :: !(RawBuffer e), bufState :: !BufferState, bufSize :: !Int, bufOffset :: !Word64, bufL, bufR :: !Int }

data BufferState = ReadBuffer | WriteBuffer deriving Eq

charSize :: Int
charSize = 4

emptyBuffer :: RawBuffer e -> Int -> BufferState -> Buffer e
emptyBuffer raw size state = Buffer raw state size 0 0 0

-- | Takes the size in bytes, and then in elements.
newBuffer :: Int -> Int -> BufferState -> IO (Buffer e)
newBuffer bytes size state = (\raw -> emptyBuffer raw size state) <$> mallocForeignPtrBytes bytes

newByteBuffer :: Int -> BufferState -> IO (Buffer Word8)
newByteBuffer size = newBuffer size size

newCharBuffer :: Int -> BufferState -> IO CharBuffer
newCharBuffer size = newBuffer (size * charSize) size

withRawBuffer :: RawBuffer e -> (Ptr e -> IO a) -> IO a
withRawBuffer = withForeignPtr

withBuffer :: Buffer e -> (Ptr e -> IO a) -> IO a
withBuffer = withRawBuffer . bufRaw

isEmptyBuffer, isFullBuffer, isWriteBuffer :: Buffer e -> Bool
isEmptyBuffer buffer = bufferElems buffer == 0
isFullBuffer buffer = bufferAvailable buffer == 0
isWriteBuffer buffer = bufState buffer == WriteBuffer

bufferElems, bufferAvailable :: Buffer e -> Int
bufferElems buffer = bufR buffer - bufL buffer
bufferAvailable buffer = bufSize buffer - bufR buffer

bufferAdd, bufferRemove, bufferAdjustL :: Int -> Buffer e -> Buffer e
bufferAdd count buffer = buffer { bufR = bufR buffer + count }
bufferRemove count buffer = bufferAdjustL (bufL buffer + count) buffer
bufferAdjustL start buffer = if start == bufR buffer then buffer { bufL = 0, bufR = 0 } else buffer { bufL = start }

readWord8Buf :: RawBuffer Word8 -> Int -> IO Word8
readWord8Buf raw i = withRawBuffer raw (`peekElemOff` i)

writeWord8Buf :: RawBuffer Word8 -> Int -> Word8 -> IO ()
writeWord8Buf raw i byte = withRawBuffer raw (\p -> pokeElemOff p i byte)

peekCharBuf :: RawCharBuffer -> Int -> IO Char
peekCharBuf raw i = withRawBuffer raw (`peekElemOff` i)

-- | These two also yield the next place.
readCharBuf :: RawCharBuffer -> Int -> IO (Char, Int)
readCharBuf raw i = (\c -> (c, i + 1)) <$> peekCharBuf raw i

writeCharBuf :: RawCharBuffer -> Int -> Char -> IO Int
writeCharBuf raw i c = i + 1 <$ withRawBuffer raw (\p -> pokeElemOff p i c)
