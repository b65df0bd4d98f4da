-- | The operations on handles, with those that make two handles share a file.
module GHC.IO.Handle
  ( Handle, BufferMode (..), hFileSize, hSetFileSize, hIsEOF, isEOF, hLookAhead, hSetBuffering, hSetBinaryMode
  , hSetEncoding, hGetEncoding, hFlush, hDuplicate, hDuplicateTo, hClose
  , HandlePosn, hGetPosn, hSetPosn, SeekMode (..), hSeek, hTell
  , hIsOpen, hIsClosed, hIsReadable, hIsWritable, hGetBuffering, hIsSeekable, hSetEcho, hGetEcho, hIsTerminalDevice
  , hSetNewlineMode, Newline (..), NewlineMode (..), nativeNewline
  , noNewlineTranslation, universalNewlineMode, nativeNewlineMode
  , hShow, hWaitForInput, hGetChar, hGetLine, hGetContents, hGetContents', hPutChar, hPutStr
  , {-# YIELDING #-}, hGetBuf, hGetBufNonBlocking, hPutBuf, hPutBufNonBlocking, hFlushAll
  ) where

import Control.Exception (IOException, catch)
import Control.Monad (when)
import Data.IORef
import Lazyvm.IO.Handle
import Lazyvm.IO.Types
import System.IO

foreign import prim "io.duplicate" ioDuplicate :: Int -> Int -> IORef HandleState -> IO Int

-- | A new handle with buffers of its own, on the same file and sharing the position in it.
hDuplicate :: Handle -> IO Handle
hDuplicate h = do
  state <- flushed "hDuplicate" h
  ref <- newIORef state
  file <- checked "hDuplicate" h (ioDuplicate (handleFile h) (-1) ref)
  let copy = h { handleFile = file, handleState = ref }
  copy <$ applyEncoding "hDuplicate" copy (stateEncoding state)

-- | Closes the file of the second handle, and makes that a duplicate of the first.
hDuplicateTo :: Handle -> Handle -> IO ()
hDuplicateTo h target = do
  state <- flushed "hDuplicateTo" h
  when (isWritable target) (hFlush target `catch` ignore)
  _ <- checked "hDuplicateTo" h (ioDuplicate (handleFile h) (handleFile target) (handleState target))
  writeIORef (handleState target) state
  applyEncoding "hDuplicateTo" target (stateEncoding state)
  where
    ignore :: IOException -> IO ()
    ignore _ = return ()

flushed :: String -> Handle -> IO HandleState
flushed caller h = openState caller h <* when (isWritable h) (hFlush h)

hFlushAll :: Handle -> IO ()
hFlushAll h = () <$ flushed "hFlushAll" h
