{-# LANGUAGE BangPatterns, CPP, NoImplicitPrelude #-}
-- | What Data.ByteString and Data.ByteString.Char8 both export.
module Lazyvm.ByteString.Common
  ( module Lazyvm.ByteString.Common, {-# YIELDING #-}, packCString, packCStringLen, useAsCString, useAsCStringLen
  , takeEnd, dropEnd, initsNE, tailsNE, fromStrict, toStrict
  ) where

import qualified Data.List as List
import Data.Maybe (listToMaybe)
import Lazyvm.Base (NonEmpty (..))
import Lazyvm.ByteString.Lazy.Type (fromStrict, toStrict)
import Lazyvm.ByteString.Pointer
import Lazyvm.ByteString.Type
import Lazyvm.Packed.IO
import Lazyvm.Packed.Prelude
import Lazyvm.Packed.Word8
import System.IO (Handle, IOMode (..), openBinaryFile, stdin, stdout, withBinaryFile)

#define PACKED ByteString
#include "../Packed/Whole.inc"

initsNE, tailsNE :: ByteString -> NonEmpty ByteString
initsNE whole = empty :| List.drop 1 (inits whole)
tailsNE whole = whole :| List.drop 1 (tails whole)

-- | Counts each byte, and then writes the runs.
sort :: ByteString -> ByteString
sort (ByteString slice) = ByteString (create (size slice) (\bytes -> do
  counts <- allocate (8 * 256)
  foldrSlice (\x rest -> read64 counts (8 * toByte x) >>= write64 counts (8 * toByte x) . (+ 1) >> rest) (return ()) slice
  let runs !at byte
        | at == size slice = return ()
        | otherwise = read64 counts (8 * byte) >>= \n ->
            if n == 0 then runs at (byte + 1) else fillBytes bytes at n byte >> runs (at + n) (byte + 1)
  runs 0 0))

breakSubstring :: ByteString -> ByteString -> (ByteString, ByteString)
breakSubstring (ByteString needle) whole@(ByteString (Slice bytes from to)) =
  cutAt (if size needle == 0 then from else nextMatch needle bytes from to) whole

findSubstring :: ByteString -> ByteString -> Maybe Int
findSubstring needle whole = listToMaybe (findSubstrings needle whole)

findSubstrings :: ByteString -> ByteString -> [Int]
findSubstrings (ByteString needle) (ByteString slice@(Slice _ from to))
  | size needle == 0 = [0 .. to - from]
  | otherwise = foldMatches (\at rest -> at - from : rest) [] needle slice

-- Input and output

hGet, hGetSome, hGetNonBlocking :: Handle -> Int -> IO ByteString
hGet h count = checkSize "hGet" h count >> ByteString <$> readExactly h count
hGetSome h count = checkSize "hGetSome" h count >> ByteString <$> readSome "hGetBufSome" h count
hGetNonBlocking h count = checkSize "hGetNonBlocking" h count >> ByteString <$> readAtHand h count

hGetLine, hGetContents :: Handle -> IO ByteString
hGetLine h = ByteString <$> readLine h
hGetContents h = ByteString <$> strictly h (readSome "hGetBuf" h maxBound)

hPut, hPutStr :: Handle -> ByteString -> IO ()
hPut h (ByteString slice) = if size slice == 0 then return () else writeSlice "hPutBuf" h slice
hPutStr h text = hPut h text

-- | The machine's writes always finish, so nothing is left over.
hPutNonBlocking :: Handle -> ByteString -> IO ByteString
hPutNonBlocking h text = empty <$ hPut h text

getLine, getContents :: IO ByteString
getLine = hGetLine stdin
getContents = hGetContents stdin

putStr :: ByteString -> IO ()
putStr text = hPut stdout text

interact :: (ByteString -> ByteString) -> IO ()
interact f = getContents >>= putStr . f

readFile :: FilePath -> IO ByteString
readFile path = openBinaryFile path ReadMode >>= hGetContents

writeFile, appendFile :: FilePath -> ByteString -> IO ()
writeFile path text = withBinaryFile path WriteMode (`hPut` text)
appendFile path text = withBinaryFile path AppendMode (`hPut` text)
