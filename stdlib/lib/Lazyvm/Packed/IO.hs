-- | Moves slices through handles. Functions that take a string name it in their exceptions.
module Lazyvm.Packed.IO
  ( writeSlice, readSome, readExactly, readInto, readAtHand, readLine, readText, lazily, strictly
  , chunkSize, checkSize
  ) where

import Control.Exception (finally)
import Control.Monad (void, when)
import Lazyvm.Bytes
import Lazyvm.IO.Handle
import Lazyvm.IO.Types
import Lazyvm.Mutable (unsafeInterleaveIO)
import Lazyvm.Packed

foreign import prim "io.write" ioWrite :: Int -> Bytes -> Int -> Int -> IO Int
foreign import prim "io.read" ioRead :: Int -> Int -> Int -> IO (Int, Bytes)
foreign import prim "io.read_into" ioReadInto :: Int -> Bytes -> Int -> Int -> IO Int
foreign import prim "io.read_text" ioReadText :: Int -> Int -> IO (Int, Bytes)

chunkSize :: Int
chunkSize = 32768

writeSlice :: String -> Handle -> Slice -> IO ()
writeSlice caller h (Slice bytes from to) =
  writableState caller h >> void (checked caller h (ioWrite (handleFile h) bytes from (to - from)))

received :: String -> Handle -> IO (Int, Bytes) -> IO Slice
received caller h action = action >>= \(status, bytes) ->
  checked caller h (return status) >>= \count -> return $! Slice bytes 0 count
{-# INLINE received #-}

-- | At most this many bytes, and none only at the end of the file.
readSome :: String -> Handle -> Int -> IO Slice
readSome caller h count = readableState caller h >> received caller h (ioRead (handleFile h) count 0)

readAtHand :: Handle -> Int -> IO Slice
readAtHand h count = readableState "hGetNonBlocking" h >> getSetting (handleFile h) inputAtHand >>= \ready ->
  if ready > 0 && count > 0 then readSome "hGetNonBlocking" h count else return noBytes
  where inputAtHand = 5

-- | Falls short only at the end of the file.
readExactly :: Handle -> Int -> IO Slice
readExactly h = go []
  where
    go pieces 0 = joined pieces
    go pieces left = readSome "hGetBuf" h left >>= \piece ->
      if size piece == 0 then joined pieces else go (piece : pieces) (left - size piece)

-- | As 'readExactly', to the front of some bytes. It gives how many it has read.
readInto :: Handle -> Bytes -> Int -> IO Int
readInto h bytes wanted = go 0
  where
    go done
      | done == wanted = return done
      | otherwise = readableState "hGetBuf" h >> checked "hGetBuf" h (ioReadInto (handleFile h) bytes done (wanted - done)) >>= \count ->
          if count == 0 then return done else go (done + count)

joined :: [Slice] -> IO Slice
joined backwards = return $! mconcat (reverse backwards)

-- | The bytes before the next newline, which is read too.
readLine :: Handle -> IO Slice
readLine h = readableState caller h >> go []
  where
    caller = "Data.ByteString.hGetLine"
    go pieces = received caller h (ioRead (handleFile h) chunkSize 1) >>= \piece@(Slice bytes _ count) -> case () of
      _ | count == 0 -> if null pieces then handleError caller h EOF "" else joined pieces
        | index8 bytes (count - 1) == 10 -> joined (Slice bytes 0 (count - 1) : pieces)
        | otherwise -> go (piece : pieces)

-- | Valid UTF-8: a line with its newline if the flag is set, and otherwise what is at hand.
readText :: String -> Handle -> Bool -> IO Slice
readText caller h line = received caller h (ioReadText (handleFile h) (fromEnum line))

-- | Reads pieces as they are needed, until an empty one, and then closes the handle.
lazily :: Handle -> IO Slice -> IO [Slice]
lazily h next = unsafeInterleaveIO (next >>= \piece ->
  if size piece == 0 then [] <$ hClose h else fmap (piece :) (lazily h next))

-- | Reads all the pieces now, and closes the handle.
strictly :: Handle -> IO Slice -> IO Slice
strictly h next = go [] `finally` hClose h
  where go pieces = next >>= \piece -> if size piece == 0 then joined pieces else go (piece : pieces)

checkSize :: String -> Handle -> Int -> IO ()
checkSize caller h count = when (count < 0) (ioError (IOError (Just h) IllegalOperation message "" Nothing (Just (show h))))
  where message = caller ++ ": illegal ByteString size " ++ showsPrec 9 count ""
