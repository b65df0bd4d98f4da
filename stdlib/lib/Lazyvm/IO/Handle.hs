{-# LANGUAGE NoImplicitPrelude #-}
-- | Opening and closing handles, and turning the machine's failures into exceptions.
--
-- The machine buffers files. A handle only remembers what the program has asked of it.
module Lazyvm.IO.Handle
  ( stdin, stdout, stderr, openFile, openBinaryFile, openWith, hClose, hFlush, utf8
  , openState, readableState, writableState, isReadable, isWritable
  , checked, handleError, errnoError, getSetting, unpackNames, awaitInput, threadsStarted, threadDelay
  ) where

import Lazyvm.Base
import Lazyvm.Exception
import Lazyvm.IO.Types
import Lazyvm.List
import Lazyvm.Mutable

foreign import prim "io.open" ioOpen :: Bytes -> Int -> IO Int
foreign import prim "io.close" ioClose :: Int -> IO Int
foreign import prim "io.flush" ioFlush :: Int -> IO Int
foreign import prim "io.get" getSetting :: Int -> Int -> IO Int
foreign import prim "io.set" ioSet :: Int -> Int -> Int -> IO Int
foreign import prim "thread.delay" threadDelay :: Int -> IO ()
foreign import prim "io.error_text" errorText :: Int -> Bytes
foreign import prim "fs.stat" fsStat :: Int -> Bytes -> IO Int
foreign import prim "fs.names" fsNames :: Int -> Bytes -> IO (Int, Bytes)

stdin, stdout, stderr :: Handle
stdin = unsafePerformIO (newHandle 0 "<stdin>" ReadMode (Just utf8))
stdout = unsafePerformIO (newHandle 1 "<stdout>" WriteMode (Just utf8))
stderr = unsafePerformIO (newHandle 2 "<stderr>" WriteMode (Just utf8))
{-# NOINLINE stdin #-}
{-# NOINLINE stdout #-}
{-# NOINLINE stderr #-}

utf8 :: TextEncoding
utf8 = TextEncoding "UTF-8" Utf8

newHandle :: Int -> FilePath -> IOMode -> Maybe TextEncoding -> IO Handle
newHandle file path mode encoding = do
  setting <- getSetting file 0
  let buffering = case setting of
        0 -> NoBuffering
        1 -> LineBuffering
        _ -> BlockBuffering Nothing
  state <- newIORef (HandleState Open buffering encoding (NewlineMode LF LF))
  return (Handle file path mode state)

openFile, openBinaryFile :: FilePath -> IOMode -> IO Handle
openFile path mode = openWith "openFile" (Just utf8) path mode
openBinaryFile path mode = openWith "openBinaryFile" Nothing path mode

openWith :: String -> Maybe TextEncoding -> FilePath -> IOMode -> IO Handle
openWith caller encoding path mode = do
  name <- packString path
  let refuse kind cause = ioError (IOError Nothing kind caller cause Nothing (Just path))
  kind <- fsStat 0 name
  when (kind == 1 && mode == ReadMode) (refuse InappropriateType "is a directory")
  locked <- lockKey name >>= maybe (return False) (isLocked mode)
  when locked (refuse ResourceBusy "file is locked")
  file <- ioOpen name (conTag mode)
  when (file < 0) (ioError (errnoError caller (Just path) file))
  lockKey name >>= maybe (return ()) (\key -> modifyIORef' locks (Lock file key mode :))
  _ <- ioSet file 1 (maybe 1 (const 0) encoding)
  newHandle file path mode encoding

-- | A file has one writer or any number of readers. Without that rule, writing a file back
-- before its lazy contents had been read would silently empty it.
data Lock = Lock Int FilePath IOMode

locks :: IORef [Lock]
locks = unsafePerformIO (newIORef [])
{-# NOINLINE locks #-}

-- | The canonical path, if this is a regular file.
lockKey :: Bytes -> IO (Maybe FilePath)
lockKey name = do
  kind <- fsStat 0 name
  (status, canonical) <- fsNames 1 name
  return (if kind == 0 && status >= 0 then Just (unpackString canonical) else Nothing)

isLocked :: IOMode -> FilePath -> IO Bool
isLocked mode key = fmap (any conflicts) (readIORef locks)
  where conflicts (Lock _ other held) = (mode /= ReadMode || held /= ReadMode) && other == key

hClose :: Handle -> IO ()
hClose h = readIORef (handleState h) >>= \state -> case statePhase state of
  Closed -> return ()
  _ -> do
    writeIORef (handleState h) state { statePhase = Closed }
    modifyIORef' locks (reverse . filter (\(Lock file _ _) -> file /= handleFile h))
    () <$ checked "hClose" h (ioClose (handleFile h))

hFlush :: Handle -> IO ()
hFlush h = writableState "hFlush" h >> () <$ checked "hFlush" h (ioFlush (handleFile h))

isReadable, isWritable :: Handle -> Bool
isReadable h = case handleMode h of { ReadMode -> True; ReadWriteMode -> True; _ -> False }
isWritable h = case handleMode h of { ReadMode -> False; _ -> True }

-- | The state of a handle that allows the operation, whose name is given.
openState, readableState, writableState :: String -> Handle -> IO HandleState
openState caller h = readIORef (handleState h) >>= \state -> case statePhase state of
  Open -> return state
  SemiClosed -> handleError caller h IllegalOperation "handle is semi-closed"
  Closed -> handleError caller h IllegalOperation "handle is closed"
readableState caller h = openState caller h >>= \state ->
  if isReadable h then return state else handleError caller h IllegalOperation "handle is not open for reading"
writableState caller h = openState caller h >>= \state ->
  if isWritable h then return state else handleError caller h IllegalOperation "handle is not open for writing"

-- | Whether the program has ever started a thread.
threadsStarted :: IORef Bool
threadsStarted = unsafePerformIO (newIORef False)
{-# NOINLINE threadsStarted #-}

-- | Goes before a read. A read that waits stops every thread and cannot be interrupted, so a
-- program with threads sleeps until there is input.
awaitInput :: Handle -> IO ()
awaitInput h = readIORef threadsStarted >>= \started -> when started (pollInput (handleFile h) 50)
{-# INLINE awaitInput #-}

pollInput :: Int -> Int -> IO ()
pollInput file pause = getSetting file 5 >>= \atHand ->
  when (atHand == 0) (threadDelay pause >> pollInput file (min 10000 (2 * pause)))
{-# NOINLINE pollInput #-}

handleError :: String -> Handle -> IOErrorType -> String -> IO a
handleError caller h kind cause = ioError (IOError (Just h) kind caller cause Nothing (Just (handlePath h)))
{-# NOINLINE handleError #-}

-- | Runs a primitive that yields a negated errno on failure.
checked :: String -> Handle -> IO Int -> IO Int
checked caller h action = action >>= \status -> if status >= 0 then return status else failed caller h status
{-# INLINE checked #-}

failed :: String -> Handle -> Int -> IO a
failed caller h status = ioError (errnoError caller (Just (handlePath h)) status) { ioe_handle = Just h }
{-# NOINLINE failed #-}

-- | The exception for a negated errno.
errnoError :: String -> Maybe FilePath -> Int -> IOError
errnoError caller path status = IOError Nothing (errnoType errno) caller cause (Just errno) path
  where
    errno = negate status
    cause = if errno == 84 then "invalid byte sequence" else unpackString (errorText errno)

errnoType :: Int -> IOErrorType
errnoType errno = case errno of
  1 -> PermissionDenied -- EPERM
  2 -> NoSuchThing -- ENOENT
  4 -> Interrupted -- EINTR
  5 -> HardwareFault -- EIO
  6 -> NoSuchThing -- ENXIO
  9 -> InvalidArgument -- EBADF
  11 -> ResourceExhausted -- EAGAIN
  12 -> ResourceExhausted -- ENOMEM
  13 -> PermissionDenied -- EACCES
  16 -> ResourceBusy -- EBUSY
  17 -> AlreadyExists -- EEXIST
  18 -> UnsupportedOperation -- EXDEV
  20 -> InappropriateType -- ENOTDIR
  21 -> InappropriateType -- EISDIR
  22 -> InvalidArgument -- EINVAL
  23 -> ResourceExhausted -- ENFILE
  24 -> ResourceExhausted -- EMFILE
  25 -> IllegalOperation -- ENOTTY
  26 -> ResourceBusy -- ETXTBSY
  27 -> PermissionDenied -- EFBIG
  28 -> ResourceExhausted -- ENOSPC
  29 -> UnsupportedOperation -- ESPIPE
  30 -> PermissionDenied -- EROFS
  32 -> ResourceVanished -- EPIPE
  36 -> InvalidArgument -- ENAMETOOLONG
  39 -> UnsatisfiedConstraints -- ENOTEMPTY
  40 -> InvalidArgument -- ELOOP
  84 -> InvalidArgument -- EILSEQ
  _ -> OtherError

-- | Splits the machine's lists of names, each of which a zero byte ends.
unpackNames :: Bytes -> [String]
unpackNames bytes = go (unpackString bytes)
  where
    go [] = []
    go text = case break (== '\0') text of (name, rest) -> name : go (drop 1 rest)
