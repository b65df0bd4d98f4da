{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | Reading and writing strings through handles.
module Lazyvm.IO.Text
  ( hPutChar, hPutStr, hPutStrLn, hPrint, hGetChar, hLookAhead, hIsEOF, hGetLine, hGetContents
  , putChar, putStr, putStrLn, print, getChar, getLine, getContents, interact
  , withFile, readFile, writeFile, appendFile, readIO, readLn
  ) where

import Lazyvm.Base
import Lazyvm.Char (inSpan)
import Lazyvm.Exception
import Lazyvm.IO.Handle
import Lazyvm.IO.Types
import Lazyvm.List
import Lazyvm.Mutable
import Lazyvm.Read
import Lazyvm.Show

foreign import prim "io.put_char" ioPutChar :: Int -> Char -> IO Int
foreign import prim "io.write" ioWrite :: Int -> Bytes -> Int -> Int -> IO Int
foreign import prim "io.get_char" ioGetChar :: Int -> Int -> IO Int
foreign import prim "io.read_chars" ioReadText :: Int -> Int -> IO (Int, Bytes)

-- Writing

hPutChar :: Handle -> Char -> IO ()
hPutChar h c = writeChar "hPutChar" h c

writeChar :: String -> Handle -> Char -> IO ()
writeChar caller h c = c `seq` writableState caller h >>= \state -> do
  case stateNewlines state of
    NewlineMode _ CRLF | c == '\n' -> put '\r'
    _ -> return ()
  if isRefused state c then invalidCharacter caller h else put c
  where
    put char = ioPutChar (handleFile h) char >>= \status ->
      if status == negate 84 then invalidCharacter caller h else () <$ checked caller h (return status)

hPutStr, hPutStrLn :: Handle -> String -> IO ()
hPutStr h text = writeText h False text
hPutStrLn h text = writeText h True text

isUtf8 :: HandleState -> Bool
isUtf8 state = case stateEncoding state of { Just (TextEncoding _ Utf8) -> True; _ -> False }

-- | Whether the handle's encoding lacks the character.
isRefused :: HandleState -> Char -> Bool
isRefused state c = c > '\xFF' && case stateEncoding state of
  Just (TextEncoding _ Utf8) -> inSpan '\xD800' '\xDFFF' c
  Just (TextEncoding _ Latin1) -> True
  _ -> False

invalidCharacter :: String -> Handle -> IO a
invalidCharacter caller h = handleError caller h InvalidArgument "invalid character"

-- | A buffer that no write is using. A write takes it away, since evaluating the string may
-- start another write.
spareBuffer :: IORef (Maybe Bytes)
spareBuffer = unsafePerformIO (newIORef Nothing)
{-# NOINLINE spareBuffer #-}

-- | Text goes to the file a block at a time, or a line at a time if it is line-buffered. As in
-- GHC, an exception from the string therefore loses the block that was being filled.
writeText :: Handle -> Bool -> String -> IO ()
writeText h addNewline text = writableState "hPutStr" h >>= \state -> case stateBuffering state of
  NoBuffering -> eachChar "hPutChar"
  _ | Just (TextEncoding _ (Named _)) <- stateEncoding state -> eachChar "commitBuffer"
  buffering -> do
    spare <- atomicSwapIORef spareBuffer Nothing
    !buffer <- maybe (newBytes 2056) return spare
    let !breakAt = case buffering of { LineBuffering -> ord '\n'; _ -> negate 1 }
        commit size = () <$ checked "commitBuffer" h (ioWrite (handleFile h) buffer 0 size)
        newline at = case stateNewlines state of
          NewlineMode _ LF -> at + 1 <$ writeByte buffer at 10
          _ -> writeByte buffer at 13 >> at + 2 <$ writeByte buffer (at + 1) 10
        fill !at [] = if addNewline then newline at >>= commit else commit at
        fill at chars@(c : rest)
          | at >= 2047 = commit at >> fill 0 chars
          | c == '\n' = newline at >>= \end -> if ord c == breakAt then commit end >> fill 0 rest else fill end rest
          | c < '\x80' = writeByte buffer at (ord c) >> fill (at + 1) rest
          | isRefused state c = commit at >> invalidCharacter "commitBuffer" h
          | not (isUtf8 state) = writeByte buffer at (ord c) >> fill (at + 1) rest
          | otherwise = writeUtf8 buffer at c >> fill (at + utf8Width c) rest
    fill 0 text
    writeIORef spareBuffer (Just buffer)
  where eachChar caller = foldrList (\c rest -> writeChar caller h c >> rest) (when addNewline (writeChar caller h '\n')) text
{-# NOINLINE writeText #-}

hPrint :: Show a => Handle -> a -> IO ()
hPrint h x = hPutStrLn h (show x)

-- Reading

endOfFile :: Int
endOfFile = 0x110000

-- | The next code, which stays unread if the flag is 1.
nextCode :: String -> Int -> Handle -> IO Int
nextCode caller peek h = readableState caller h >> checked caller h (ioGetChar (handleFile h) peek)

nextChar :: String -> Int -> Handle -> IO Char
nextChar caller peek h = nextCode caller peek h >>= \code ->
  if code == endOfFile then handleError caller h EOF [] else return $! unsafeChr code

hGetChar, hLookAhead :: Handle -> IO Char
hGetChar h = nextChar "hGetChar" 0 h >>= \c -> if c /= '\r' then return c else do
  state <- readIORef (handleState h)
  if not (dropsReturns state) then return c else do
    next <- nextCode "hGetChar" 1 h
    if next == ord '\n' then hGetChar h else return c
hLookAhead h = nextChar "hLookAhead" 1 h

dropsReturns :: HandleState -> Bool
dropsReturns state = case stateNewlines state of { NewlineMode CRLF _ -> True; _ -> False }

hIsEOF :: Handle -> IO Bool
hIsEOF h = nextCode "hIsEOF" 1 h >>= \code -> return $! code == endOfFile

hGetLine :: Handle -> IO String
hGetLine h = do
  state <- readableState "hGetLine" h
  (status, bytes) <- ioReadText (handleFile h) 1
  size <- checked "hGetLine" h (return status)
  when (size == 0) (handleError "hGetLine" h EOF [])
  let end
        | indexByte bytes (size - 1) /= 10 = size
        | dropsReturns state && size > 1 && indexByte bytes (size - 2) == 13 = size - 2
        | otherwise = size - 1
  return $! unpackUtf8 bytes 0 end []

hGetContents :: Handle -> IO String
hGetContents h = do
  state <- readableState "hGetContents" h
  writeIORef (handleState h) state { statePhase = SemiClosed }
  text <- readLazily h
  return (if dropsReturns state then dropReturns text else text)
  where
    dropReturns ('\r' : rest@('\n' : _)) = dropReturns rest
    dropReturns (c : rest) = c : dropReturns rest
    dropReturns [] = []

readLazily :: Handle -> IO String
readLazily h = unsafeInterleaveIO (readIORef (handleState h) >>= \state -> case statePhase state of
  Closed -> handleError "hGetContents" h IllegalOperation "delayed read on closed handle"
  _ -> do
    (status, bytes) <- ioReadText (handleFile h) 0
    when (status <= 0) (hClose h)
    size <- checked "hGetContents" h (return status)
    if size == 0 then return [] else fmap (unpackUtf8 bytes 0 size) (readLazily h))

-- The standard streams, and whole files

putChar :: Char -> IO ()
putChar c = hPutChar stdout c

putStr, putStrLn :: String -> IO ()
putStr text = hPutStr stdout text
putStrLn text = hPutStrLn stdout text

print :: Show a => a -> IO ()
print x = putStrLn (show x)

getChar :: IO Char
getChar = hGetChar stdin

getLine, getContents :: IO String
getLine = hGetLine stdin
getContents = hGetContents stdin

interact :: (String -> String) -> IO ()
interact f = getContents >>= \input -> putStr (f input)

withFile :: FilePath -> IOMode -> (Handle -> IO a) -> IO a
withFile path mode use = bracket (openFile path mode) hClose use

readFile :: FilePath -> IO String
readFile path = openFile path ReadMode >>= hGetContents

writeFile, appendFile :: FilePath -> String -> IO ()
writeFile path text = withFile path WriteMode (\h -> hPutStr h text)
appendFile path text = withFile path AppendMode (\h -> hPutStr h text)

readIO :: Read a => String -> IO a
readIO text = either (\message -> fail ("Prelude.readIO" ++ dropWhile (/= ':') message)) return (readEither text)

readLn :: Read a => IO a
readLn = getLine >>= readIO
