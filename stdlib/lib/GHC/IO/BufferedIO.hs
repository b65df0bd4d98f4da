-- | The class of devices that fill and empty buffers. No handle here uses it.
module GHC.IO.BufferedIO (BufferedIO (..)) where

import Data.Word (Word8)
import GHC.IO.Buffer (Buffer (..), BufferState (..))

class BufferedIO device where
  newBuffer :: device -> BufferState -> IO (Buffer Word8)
  fillReadBuffer, flushWriteBuffer0 :: device -> Buffer Word8 -> IO (Int, Buffer Word8)
  fillReadBuffer0 :: device -> Buffer Word8 -> IO (Maybe Int, Buffer Word8)
  emptyWriteBuffer, flushWriteBuffer :: device -> Buffer Word8 -> IO (Buffer Word8)

  emptyWriteBuffer _ buffer = return buffer { bufState = WriteBuffer, bufL = 0, bufR = 0 }
