-- | File descriptors. One is the machine's number for a file, and not the system's. A table leads from
-- it to a handle, and so keeps the file open until the program closes it.
module Lazyvm.IO.Descriptor
  ( descriptorOf, handleAt, Opening (..), openDescriptor, closeDescriptor, readSome, writeAll
  , threadWaitRead, threadWaitWrite, threadWaitReadSTM, threadWaitWriteSTM, closeFdWith
  ) where

import Control.Monad (filterM, void, when)
import Data.IORef
import Lazyvm.Base (Bytes)
import Lazyvm.Foreign.Buffer
import Lazyvm.Foreign.Pointer (Ptr)
import Lazyvm.IO.Handle
import Lazyvm.IO.Types
import Lazyvm.Mutable (packString, unsafePerformIO)
import Lazyvm.Thread
import Lazyvm.Transaction
import System.Posix.Types (Fd)

foreign import prim "io.get_char" ioGetChar :: Int -> Int -> IO Int
foreign import prim "fs.stat" fsStat :: Int -> Bytes -> IO Int

table :: IORef [Handle]
table = unsafePerformIO (newIORef [stdin, stdout, stderr])
{-# NOINLINE table #-}

isUnclosed :: Handle -> IO Bool
isUnclosed h = (\state -> case statePhase state of { Closed -> False; _ -> True }) <$> readIORef (handleState h)

descriptorOf :: Handle -> IO Fd
descriptorOf h = do
  known <- readIORef table
  open <- filterM isUnclosed known
  atomicModifyIORef' table (\now -> (h : [other | other <- now, other /= h, other `elem` open || other `notElem` known], ()))
  return (fromIntegral (handleFile h))

handleAt :: String -> Fd -> IO Handle
handleAt caller fd = readIORef table >>= filterM isUnclosed . filter ((== fromIntegral fd) . handleFile) >>= \found -> case found of
  h : _ -> return h
  [] -> ioError (errnoError caller Nothing badDescriptor)
  where badDescriptor = -9

-- | The flags of C's @open@.
data Opening = Opening { reading, writing, appending, truncating, mustBeNew :: Bool, creating :: Maybe Int }

openDescriptor :: String -> FilePath -> Opening -> IO Fd
openDescriptor caller path how = do
  case creating how of
    Just permissions -> openNew Nothing path permissions >>= either (\code -> when (code /= exists || mustBeNew how) (refuse code)) hClose
    -- The machine would make a missing file that is opened for writing.
    Nothing -> when (writing how) (packString path >>= fsStat 0 >>= \kind -> when (kind < 0) (refuse kind))
  when (truncating how && writing how && mode /= WriteMode) (open WriteMode >>= hClose)
  open mode >>= \h -> descriptorOf (if writing how && not (reading how) && mode == ReadWriteMode then h { handleMode = WriteMode } else h)
  where
    exists = -17
    refuse code = ioError (errnoError caller (Just path) code)
    open way = openUnlocked path way >>= either refuse return
    mode
      | not (writing how) = ReadMode
      | appending how = AppendMode
      | truncating how && not (reading how) = WriteMode
      | otherwise = ReadWriteMode

closeDescriptor :: String -> Fd -> IO ()
closeDescriptor caller fd = handleAt caller fd >>= hClose

readSome :: String -> Fd -> Ptr a -> Int -> IO Int
readSome caller fd p count = handleAt caller fd >>= \h -> hGetBufSome h p count

-- | Leaves nothing in a buffer.
writeAll :: String -> Fd -> Ptr a -> Int -> IO Int
writeAll caller fd p count = handleAt caller fd >>= \h -> count <$ hPutBuf h p count <* hFlush h

-- Waiting

threadWaitRead, threadWaitWrite :: Fd -> IO ()
threadWaitRead fd = handleAt "threadWaitRead" fd >>= \h -> void (ioGetChar (handleFile h) 1)
threadWaitWrite fd = handleAt "threadWaitWrite" fd >>= hFlush

-- | A transaction that retries until the wait is over, and an action that gives up waiting.
threadWaitReadSTM, threadWaitWriteSTM :: Fd -> IO (STM (), IO ())
threadWaitReadSTM = inBackground . threadWaitRead
threadWaitWriteSTM = inBackground . threadWaitWrite

inBackground :: IO () -> IO (STM (), IO ())
inBackground wait = do
  isOver <- newTVarIO False
  waiter <- forkIO (wait >> atomically (writeTVar isOver True))
  return (readTVar isOver >>= \over -> if over then return () else retry, killThread waiter)

-- | Closing a file wakes the threads that wait for it.
closeFdWith :: (Fd -> IO ()) -> Fd -> IO ()
closeFdWith close fd = close fd
