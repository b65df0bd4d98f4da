{-# LANGUAGE NoImplicitPrelude #-}
-- | Text encodings, and the one that new handles get.
module Lazyvm.IO.Encoding
  ( mkTextEncoding, getLocaleEncoding, setLocaleEncoding, initLocaleEncoding
  , getFileSystemEncoding, setFileSystemEncoding, getForeignEncoding, setForeignEncoding
  , char8, latin1, utf8, utf8_bom, utf16, utf16le, utf16be, utf32, utf32le, utf32be
  ) where

import Lazyvm.Base
import Lazyvm.Char (toUpper)
import Lazyvm.Exception (ioError)
import Lazyvm.IO.Handle
import Lazyvm.IO.Types
import Lazyvm.List
import Lazyvm.Mutable

initLocaleEncoding, char8, latin1, utf8_bom, utf16, utf16le, utf16be, utf32, utf32le, utf32be :: TextEncoding
initLocaleEncoding = utf8
char8 = TextEncoding "char8" LowByte
latin1 = TextEncoding "ISO-8859-1" Latin1
utf8_bom = named "UTF-8BOM"
utf16 = named "UTF-16"
utf16le = named "UTF-16LE"
utf16be = named "UTF-16BE"
utf32 = named "UTF-32"
utf32le = named "UTF-32LE"
utf32be = named "UTF-32BE"

named :: String -> TextEncoding
named name = TextEncoding name (Named name)

mkTextEncoding :: String -> IO TextEncoding
mkTextEncoding name = case (lookup plain builtIn, suffix) of
  (Just encoding, []) -> return encoding
  (known, _) -> do
    let spelled = maybe charset encodingName known ++ suffix
    status <- packString spelled >>= setFileEncoding (negate 1)
    if status >= 0 then return (TextEncoding (maybe name (const spelled) known) (Named spelled))
    else ioError (IOError Nothing NoSuchThing "mkTextEncoding" ("unknown encoding:" ++ name) Nothing Nothing)
  where
    (charset, suffix) = break (== '/') name
    plain = map toUpper (filter (/= '-') charset)
    builtIn =
      [ ("UTF8", utf8), ("LATIN1", latin1), ("ISO88591", latin1), ("UTF16", utf16), ("UTF16LE", utf16le)
      , ("UTF16BE", utf16be), ("UTF32", utf32), ("UTF32LE", utf32le), ("UTF32BE", utf32be) ]

getLocaleEncoding, getFileSystemEncoding, getForeignEncoding :: IO TextEncoding
getLocaleEncoding = readIORef defaultEncoding
getFileSystemEncoding = readIORef fileSystemEncoding
getForeignEncoding = readIORef foreignEncoding

setLocaleEncoding, setFileSystemEncoding, setForeignEncoding :: TextEncoding -> IO ()
setLocaleEncoding (TextEncoding name (OnBuffers _)) =
  ioError (IOError Nothing UnsupportedOperation "setLocaleEncoding" ("no handle can have the encoding " ++ name) Nothing Nothing)
setLocaleEncoding encoding = writeIORef defaultEncoding encoding
setFileSystemEncoding encoding = writeIORef fileSystemEncoding encoding
setForeignEncoding encoding = writeIORef foreignEncoding encoding

-- | These are only remembered. Names and the strings of Foreign.C are UTF-8 that keeps stray bytes.
fileSystemEncoding, foreignEncoding :: IORef TextEncoding
fileSystemEncoding = unsafePerformIO (newIORef (named "UTF-8//ROUNDTRIP"))
foreignEncoding = unsafePerformIO (newIORef (named "UTF-8//IGNORE"))
{-# NOINLINE fileSystemEncoding #-}
{-# NOINLINE foreignEncoding #-}
