-- | Moves bytes between handles and memory, whatever the handle's encoding.
module Lazyvm.Foreign.Buffer (hPutBuf, hPutBufNonBlocking, hGetBuf, hGetBufSome, hGetBufNonBlocking) where

import Lazyvm.Base (Bytes)
import Lazyvm.Foreign.Pointer
import Lazyvm.IO.Handle
import Lazyvm.IO.Types

foreign import prim "io.write" ioWrite :: Int -> Bytes -> Int -> Int -> IO Int
foreign import prim "io.read_into" ioReadInto :: Int -> Bytes -> Int -> Int -> IO Int

-- | Checks the count and the whole range, before anything is moved.
transfer :: String -> Access -> Handle -> Ptr a -> Int -> (Bytes -> Int -> IO Int) -> IO Int
transfer caller how h p count move
  | count == 0 = return 0
  | count < 0 = handleError caller h InvalidArgument ("illegal buffer size " ++ showsPrec 9 count "")
  | otherwise = accessRange how count p move

hPutBuf :: Handle -> Ptr a -> Int -> IO ()
hPutBuf h p count = () <$ hPutBufNonBlocking h p count

-- | The machine's writes always finish, so this writes them all.
hPutBufNonBlocking :: Handle -> Ptr a -> Int -> IO Int
hPutBufNonBlocking h p count = transfer "hPutBuf" Reading h p count $ \bytes at ->
  writableState "hPutBuf" h >> count <$ checked "hPutBuf" h (ioWrite (handleFile h) bytes at count)

readSome :: String -> Handle -> Int -> Bytes -> Int -> IO Int
readSome caller h count bytes at = readableState caller h >> checked caller h (ioReadInto (handleFile h) bytes at count)

hGetBuf, hGetBufSome, hGetBufNonBlocking :: Handle -> Ptr a -> Int -> IO Int
hGetBuf h p count = transfer "hGetBuf" Writing h p count $ \bytes at ->
  let go done
        | done == count = return done
        | otherwise = readSome "hGetBuf" h (count - done) bytes (at + done) >>= \more ->
            if more == 0 then return done else go (done + more)
  in go 0
hGetBufSome h p count = transfer "hGetBufSome" Writing h p count (readSome "hGetBufSome" h count)
hGetBufNonBlocking h p count = transfer caller Writing h p count $ \bytes at -> do
  ready <- readableState caller h >> getSetting (handleFile h) inputAtHand
  if ready > 0 then readSome caller h count bytes at else return 0
  where
    caller = "hGetBufNonBlocking"
    inputAtHand = 5
