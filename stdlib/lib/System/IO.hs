-- | Files and handles.
module System.IO
  ( IO, fixIO, FilePath, Handle, stdin, stdout, stderr
  , withFile, openFile, IOMode (..), hClose, readFile, readFile', writeFile, appendFile
  , hFileSize, hSetFileSize, hIsEOF, isEOF, BufferMode (..), hSetBuffering, hGetBuffering, hFlush
  , hGetPosn, hSetPosn, HandlePosn, hSeek, SeekMode (..), hTell
  , hIsOpen, hIsClosed, hIsReadable, hIsWritable, hIsSeekable, hIsTerminalDevice, hSetEcho, hGetEcho, hShow
  , hWaitForInput, hReady, hGetChar, hGetLine, hLookAhead, hGetContents, hGetContents'
  , hPutChar, hPutStr, hPutStrLn, hPrint
  , interact, putChar, putStr, putStrLn, print, getChar, getLine, getContents, getContents', readIO, readLn
  , withBinaryFile, openBinaryFile, hSetBinaryMode
  , openTempFile, openBinaryTempFile, openTempFileWithDefaultPermissions, openBinaryTempFileWithDefaultPermissions
  , hSetEncoding, hGetEncoding, TextEncoding, mkTextEncoding, localeEncoding, char8, latin1
  , utf8, utf8_bom, utf16, utf16le, utf16be, utf32, utf32le, utf32be
  , hSetNewlineMode, Newline (..), nativeNewline, NewlineMode (..)
  , noNewlineTranslation, universalNewlineMode, nativeNewlineMode
  , {-# YIELDING #-}, hPutBuf, hGetBuf, hGetBufSome, hPutBufNonBlocking, hGetBufNonBlocking
  ) where

import Control.Monad (unless, void, when)
import Lazyvm.Base (conTag)
import Lazyvm.Exception (bracket)
import Lazyvm.Foreign.Buffer
import Lazyvm.IO.Encoding
import Lazyvm.IO.Handle
import Lazyvm.IO.Text
import Lazyvm.IO.Types
import Lazyvm.Ix (Ix)
import Lazyvm.Mutable

foreign import prim "io.seek" ioSeek :: Int -> Int -> Int -> IO Int
foreign import prim "io.set" ioSet :: Int -> Int -> Int -> IO Int
foreign import prim "sys.clock" sysClock :: Int -> IO Int

-- | In the order of the machine's numbers for them.
data Setting = Buffering | Binary | Echo | Size | Terminal | InputAtHand | Seekable

ask :: String -> Setting -> Handle -> IO Int
ask caller setting h = openState caller h >> checked caller h (getSetting (handleFile h) (conTag setting))

set :: String -> Setting -> Handle -> Int -> IO ()
set caller setting h value =
  openState caller h >> void (checked caller h (ioSet (handleFile h) (conTag setting) value))

holds :: String -> Setting -> Handle -> IO Bool
holds caller setting h = fmap (/= 0) (ask caller setting h)

-- Whole contents

hGetContents' :: Handle -> IO String
hGetContents' h = hGetContents h >>= \text -> text <$ evaluate (length text)

getContents' :: IO String
getContents' = hGetContents' stdin

readFile' :: FilePath -> IO String
readFile' path = withFile path ReadMode hGetContents'

withBinaryFile :: FilePath -> IOMode -> (Handle -> IO a) -> IO a
withBinaryFile path mode use = bracket (openBinaryFile path mode) hClose use

-- Properties

isEOF :: IO Bool
isEOF = hIsEOF stdin

hIsOpen, hIsClosed, hIsReadable, hIsWritable, hIsSeekable, hIsTerminalDevice, hGetEcho, hReady :: Handle -> IO Bool
hIsOpen h = fmap (\state -> case statePhase state of { Open -> True; _ -> False }) (readIORef (handleState h))
hIsClosed h = fmap (\state -> case statePhase state of { Closed -> True; _ -> False }) (readIORef (handleState h))
hIsReadable h = isReadable h <$ openState "hIsReadable" h
hIsWritable h = isWritable h <$ openState "hIsWritable" h
hIsSeekable h = fmap (&& handleMode h /= AppendMode) (holds "hIsSeekable" Seekable h)
hIsTerminalDevice h = holds "hIsTerminalDevice" Terminal h
hGetEcho h = hIsTerminalDevice h >>= \terminal -> if terminal then holds "hGetEcho" Echo h else return False
hReady h = hWaitForInput h 0

hSetEcho :: Handle -> Bool -> IO ()
hSetEcho h echo = hIsTerminalDevice h >>= \terminal -> when terminal (set "hSetEcho" Echo h (fromEnum echo))

-- | Waits up to this many milliseconds, or for ever if the number is negative.
hWaitForInput :: Handle -> Int -> IO Bool
hWaitForInput h patience = do
  _ <- readableState "hWaitForInput" h
  ready <- if patience < 0 then return True else holds "hWaitForInput" InputAtHand h
  if ready
    then hIsEOF h >>= \atEnd -> if atEnd then handleError "hWaitForInput" h EOF "" else return True
    else if patience == 0 then return False else do
      let pause = min patience 10
      threadDelay (1000 * pause)
      hWaitForInput h (patience - pause)

hGetBuffering :: Handle -> IO BufferMode
hGetBuffering h = fmap stateBuffering (openState "hGetBuffering" h)

hSetBuffering :: Handle -> BufferMode -> IO ()
hSetBuffering h (BlockBuffering (Just size))
  | size <= 0 = handleError "hSetBuffering" h InvalidArgument ("illegal buffer size " ++ showsPrec 9 size "")
hSetBuffering h mode = readIORef (handleState h) >>= \state -> do
  case statePhase state of
    SemiClosed -> return ()
    _ -> set "hSetBuffering" Buffering h (conTag mode)
  writeIORef (handleState h) state { stateBuffering = mode }

hShow :: Handle -> IO String
hShow h = fmap describe (readIORef (handleState h))
  where
    describe state = case statePhase state of
      Closed -> "{closed}"
      phase -> "{loc=" ++ handlePath h ++ ",type=" ++ kind phase ++ ",buffering=" ++ buffering (stateBuffering state) ++ "}"
    kind SemiClosed = "semi-closed"
    kind _ = ["readable", "writable", "writable (append)", "read-write"] !! fromEnum (handleMode h)
    buffering NoBuffering = "none"
    buffering LineBuffering = "line"
    buffering (BlockBuffering size) = "block (" ++ maybe "2048" show size ++ ")"

-- Positions

data SeekMode = AbsoluteSeek | RelativeSeek | SeekFromEnd
  deriving (Eq, Ord, Enum, Ix, Read, Show)

data HandlePosn = HandlePosn Handle Integer
  deriving Eq

instance Show HandlePosn where
  show (HandlePosn h position) = show h ++ " at position " ++ show position

seek :: String -> Handle -> SeekMode -> Integer -> IO Integer
seek caller h mode offset = do
  seekable <- fmap (&& handleMode h /= AppendMode) (holds caller Seekable h)
  unless seekable (handleError caller h IllegalOperation "handle is not seekable")
  fmap toInteger (checked caller h (ioSeek (handleFile h) (fromInteger offset) (fromEnum mode)))

hSeek :: Handle -> SeekMode -> Integer -> IO ()
hSeek h mode offset = void (seek "hSeek" h mode offset)

hTell, hFileSize :: Handle -> IO Integer
hTell h = seek "hGetPosn" h RelativeSeek 0
hFileSize h = do
  regular <- holds "hFileSize" Seekable h
  unless regular (handleError "hFileSize" h InappropriateType "not a regular file")
  fmap toInteger (ask "hFileSize" Size h)

hSetFileSize :: Handle -> Integer -> IO ()
hSetFileSize h size = set "hSetFileSize" Size h (fromInteger size)

hGetPosn :: Handle -> IO HandlePosn
hGetPosn h = fmap (HandlePosn h) (hTell h)

hSetPosn :: HandlePosn -> IO ()
hSetPosn (HandlePosn h position) = hSeek h AbsoluteSeek position

-- Temporary files

openTempFile, openBinaryTempFile :: FilePath -> String -> IO (FilePath, Handle)
openTempFile = openTemporary "openTempFile" False 0o600
openBinaryTempFile = openTemporary "openBinaryTempFile" True 0o600

openTempFileWithDefaultPermissions, openBinaryTempFileWithDefaultPermissions
  :: FilePath -> String -> IO (FilePath, Handle)
openTempFileWithDefaultPermissions = openTemporary "openTempFileWithDefaultPermissions" False 0o666
openBinaryTempFileWithDefaultPermissions = openTemporary "openBinaryTempFileWithDefaultPermissions" True 0o666

-- | Puts a number before the template's extension, and counts up until the name is new.
openTemporary :: String -> Bool -> Int -> FilePath -> String -> IO (FilePath, Handle)
openTemporary caller binary permissions folder template
  | '/' `elem` template = fail (caller ++ "': Template string must not contain path separator characters: " ++ template)
  | otherwise = sysClock 2 >>= \now -> attempt (now `mod` 1000000007)
  where
    (stem, extension) = case break (== '.') (reverse template) of
      (end, _ : front) -> (reverse front, '.' : reverse end)
      _ -> (template, "")
    prefix = if null folder || last folder == '/' then folder else folder ++ "/"
    alreadyExists = -17
    attempt number = do
      let path = prefix ++ stem ++ show number ++ extension
          failed status
            | status == alreadyExists = attempt (number + 1)
            | otherwise = ioError (errnoError caller (Just folder) status)
      encoding <- encodingFor binary
      openNew encoding path permissions >>= either failed (\h -> return (path, h))

-- Encodings

localeEncoding :: TextEncoding
localeEncoding = initLocaleEncoding

hGetEncoding :: Handle -> IO (Maybe TextEncoding)
hGetEncoding h = fmap stateEncoding (openState "hGetEncoding" h)

hSetEncoding :: Handle -> TextEncoding -> IO ()
hSetEncoding h encoding = openState "hSetEncoding" h >> applyEncoding "hSetEncoding" h (Just encoding)

hSetBinaryMode :: Handle -> Bool -> IO ()
hSetBinaryMode h binary = do
  _ <- openState "hSetBinaryMode" h
  encodingFor binary >>= applyEncoding "hSetBinaryMode" h
  hSetNewlineMode h noNewlineTranslation

encodingFor :: Bool -> IO (Maybe TextEncoding)
encodingFor binary = if binary then return Nothing else fmap Just getLocaleEncoding

-- Newlines

nativeNewline :: Newline
nativeNewline = LF

noNewlineTranslation, universalNewlineMode, nativeNewlineMode :: NewlineMode
noNewlineTranslation = NewlineMode LF LF
universalNewlineMode = NewlineMode CRLF nativeNewline
nativeNewlineMode = NewlineMode nativeNewline nativeNewline

hSetNewlineMode :: Handle -> NewlineMode -> IO ()
hSetNewlineMode h mode = modifyIORef' (handleState h) (\state -> state { stateNewlines = mode })
