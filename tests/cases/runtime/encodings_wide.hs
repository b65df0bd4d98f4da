import qualified Data.ByteString as B
import qualified Data.Text.IO as T
import GHC.IO.Encoding
import System.IO
import System.IO.Error

with :: TextEncoding -> IOMode -> (Handle -> IO a) -> IO a
with encoding mode use = withFile "e.tmp" mode (\h -> hSetEncoding h encoding >> use h)

main :: IO ()
main = do
  more <- mapM mkTextEncoding ["utf-8//ROUNDTRIP", "KOI8-R//TRANSLIT", "ascii//IGNORE", "latin1//TRANSLIT"]
  mapM_ (\encoding -> do
    with encoding WriteMode (\h -> hPutStr h "a\1078\n\128512\nz")
    B.readFile "e.tmp" >>= print . B.unpack
    with encoding ReadMode (\h -> (,,,) <$> hLookAhead h <*> hGetLine h <*> T.hGetLine h <*> hGetContents' h) >>= print)
    ([utf8_bom, utf16, utf16le, utf32, utf32be] ++ more)
  -- A mark chooses the order of the bytes, and half a character is an error.
  B.writeFile "e.tmp" (B.pack [255, 254, 104, 0, 10, 0, 105])
  with utf16 ReadMode (\h -> hGetLine h >>= print >> tryIOError (hGetChar h) >>= putStrLn . either (show . ioeGetErrorType) show)
  -- Stray bytes come back as they were, over many buffers.
  let bytes = B.pack (take 40000 (cycle [97, 233, 226, 130, 172, 226, 10]))
  B.writeFile "e.tmp" bytes
  setLocaleEncoding (head more)
  readFile' "e.tmp" >>= writeFile "f.tmp"
  B.readFile "f.tmp" >>= print . (== bytes)
