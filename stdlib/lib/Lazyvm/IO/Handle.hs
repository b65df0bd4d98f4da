{-# LANGUAGE NoImplicitPrelude #-}
-- | Opening and closing handles, and turning the machine's failures into exceptions.
--
-- The machine buffers files. A handle only remembers what the program has asked of it.
module Lazyvm.IO.Handle
  ( stdin, stdout, stderr, openFile, openBinaryFile, openNew, openUnlocked, newOwnedPair, hClose, hFlush
  , utf8, defaultEncoding, applyEncoding, setFileEncoding
  , openState, readableState, writableState, isReadable, isWritable
  , checked, handleError, errnoError, getSetting, unpackName, unpackNames, threadDelay
  ) where

import Lazyvm.Base
import Lazyvm.Exception
import Lazyvm.IO.Types
import Lazyvm.List
import Lazyvm.Mutable

foreign import prim "io.acquire" ioAcquire :: Bytes -> Int -> Int -> IORef HandleState -> IO Int
foreign import prim "io.open" ioOpen :: Bytes -> Int -> IO Int
foreign import prim "io.close" ioClose :: Int -> IO Int
foreign import prim "io.flush" ioFlush :: Int -> IO Int
foreign import prim "io.get" getSetting :: Int -> Int -> IO Int
foreign import prim "io.set" ioSet :: Int -> Int -> Int -> IO Int
foreign import prim "io.set_encoding" setFileEncoding :: Int -> Bytes -> IO Int
foreign import prim "thread.delay" threadDelay :: Int -> IO ()
foreign import prim "io.error_text" errorText :: Int -> Bytes

stdin, stdout, stderr :: Handle
stdin = unsafePerformIO (standardHandle 0 "<stdin>" ReadMode)
stdout = unsafePerformIO (standardHandle 1 "<stdout>" WriteMode)
stderr = unsafePerformIO (standardHandle 2 "<stderr>" WriteMode)
{-# NOINLINE stdin #-}
{-# NOINLINE stdout #-}
{-# NOINLINE stderr #-}

utf8 :: TextEncoding
utf8 = TextEncoding "UTF-8" Utf8

-- | What a handle in text mode starts with.
defaultEncoding :: IORef TextEncoding
defaultEncoding = unsafePerformIO (newIORef utf8)
{-# NOINLINE defaultEncoding #-}

-- | Tells the machine how to convert a file. Nothing stands for binary mode.
encode :: Int -> Maybe TextEncoding -> IO Int
encode file encoding = case fmap textCodec encoding of
  Just Utf8 -> ioSet file 1 0
  Just (Named name) -> packString name >>= setFileEncoding file
  Just (OnBuffers _) -> return (negate 95)
  _ -> ioSet file 1 1

applyEncoding :: String -> Handle -> Maybe TextEncoding -> IO ()
applyEncoding caller h encoding = do
  _ <- checked caller h (encode (handleFile h) encoding)
  modifyIORef' (handleState h) (\state -> state { stateEncoding = encoding })

standardHandle :: Int -> FilePath -> IOMode -> IO Handle
standardHandle file path mode = do
  encoding <- readIORef defaultEncoding
  _ <- case textCodec encoding of { Utf8 -> return 0; _ -> encode file (Just encoding) }
  newState (Just encoding) >>= newHandle file path mode

newState :: Maybe TextEncoding -> IO (IORef HandleState)
newState encoding = newIORef (HandleState Open (BlockBuffering Nothing) encoding (NewlineMode LF LF))

newHandle :: Int -> FilePath -> IOMode -> IORef HandleState -> IO Handle
newHandle file path mode ref = do
  setting <- getSetting file 0
  let buffer buffering = modifyIORef' ref (\state -> state { stateBuffering = buffering })
  case setting of
    0 -> buffer NoBuffering
    1 -> buffer LineBuffering
    _ -> return ()
  return (Handle file path mode ref)

openFile, openBinaryFile :: FilePath -> IOMode -> IO Handle
openFile path mode = readIORef defaultEncoding >>= \encoding -> openWith "openFile" (Just encoding) path mode
openBinaryFile path mode = openWith "openBinaryFile" Nothing path mode

openWith :: String -> Maybe TextEncoding -> FilePath -> IOMode -> IO Handle
openWith caller encoding path mode = acquire encoding path mode (conTag mode) 0o666 >>= either explain return
  where
    refuse kind cause = ioError (IOError Nothing kind caller cause Nothing (Just path))
    explain status = case negate status of
      16 -> refuse ResourceBusy "file is locked"
      21 | mode == ReadMode -> refuse InappropriateType "is a directory"
      _ -> ioError (errnoError caller (Just path) status)

-- | Makes a file with these permissions, to read and write. Yields a negated errno if there is one already.
openNew :: Maybe TextEncoding -> FilePath -> Int -> IO (Either Int Handle)
openNew encoding path permissions = acquire encoding path ReadWriteMode 4 permissions

acquire :: Maybe TextEncoding -> FilePath -> IOMode -> Int -> Int -> IO (Either Int Handle)
acquire encoding path mode request permissions = do
  name <- packString path
  ref <- newState encoding
  file <- ioAcquire name request permissions ref
  if file < 0 then return (Left file) else do
    _ <- encode file encoding
    fmap Right (newHandle file path mode ref)

-- | In binary mode. It takes no lock, and the collector does not close it.
openUnlocked :: FilePath -> IOMode -> IO (Either Int Handle)
openUnlocked path mode = packString path >>= \name -> ioOpen name (conTag mode) >>= \file ->
  if file < 0 then return (Left file) else encode file Nothing >> newState Nothing >>= fmap Right . newHandle file path mode

-- | Handles to read and to write, for two files that are numbered in that order and opened with these owners.
newOwnedPair :: (IORef HandleState -> IORef HandleState -> IO Int) -> IO (Handle, Handle)
newOwnedPair open = do
  encoding <- fmap Just (readIORef defaultEncoding)
  reader <- newState encoding
  writer <- newState encoding
  first <- open reader writer
  let end file mode ref = encode file encoding >> newHandle file "<pipe>" mode ref
  liftA2 (,) (end first ReadMode reader) (end (first + 1) WriteMode writer)

hClose :: Handle -> IO ()
hClose h = do
  state <- readIORef (handleState h)
  before <- atomicSwapIORef (handleState h) state { statePhase = Closed }
  case statePhase before of
    Closed -> return ()
    _ -> () <$ checked "hClose" h (ioClose (handleFile h))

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
  95 -> UnsupportedOperation -- ENOTSUP
  _ -> OtherError

-- | Splits the machine's lists of names, each of which a zero byte ends.
unpackNames :: Bytes -> [String]
unpackNames bytes = go (unpackName bytes)
  where
    go [] = []
    go text = case break (== '\0') text of (name, rest) -> name : go (drop 1 rest)

-- | Decodes a name of the system's. Each byte that is no part of valid UTF-8 becomes a lone
-- surrogate, which 'packString' turns into that byte again.
unpackName :: Bytes -> String
unpackName bytes = from 0
  where
    byteAt at = if at < bytesLength bytes then indexByte bytes at else 0
    from at
      | at >= bytesLength bytes = []
      | lead < 0x80 = unsafeChr lead : from (at + 1)
      | lead < 0xC0 || lead >= 0xF8 = stray
      | lead < 0xE0 = continue 0x80 (at + 2) (at + 1) (andInt lead 0x1F)
      | lead < 0xF0 = continue 0x800 (at + 3) (at + 1) (andInt lead 0x0F)
      | otherwise = continue 0x10000 (at + 4) (at + 1) (andInt lead 0x07)
      where
        lead = byteAt at
        stray = unsafeChr (0xDC00 + lead) : from (at + 1)
        continue least end next code
          | next < end = if andInt (byteAt next) 0xC0 /= 0x80 then stray
              else continue least end (next + 1) (orInt (shlInt code 6) (andInt (byteAt next) 0x3F))
          | code < least || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) = stray
          | otherwise = unsafeChr code : from end
