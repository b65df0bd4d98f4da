{-# LANGUAGE BangPatterns, CPP, NoImplicitPrelude #-}
-- | What Data.ByteString.Lazy and its Char8 view both export.
module Lazyvm.ByteString.Lazy.Common
  ( module Lazyvm.ByteString.Lazy.Common, fromStrict, toStrict
  , {-# YIELDING #-}, takeEnd, dropEnd, initsNE, tailsNE, compareLength
  ) where

import qualified Data.ByteString as S
import qualified Data.List as List
import Lazyvm.Base (NonEmpty (..))
import Lazyvm.ByteString.Lazy.Type
import Lazyvm.Packed.IO
import Lazyvm.Packed.Prelude
import System.IO (Handle, IOMode (..), openBinaryFile, stdin, stdout, withBinaryFile)

#define PACKED ByteString
#include "../../Packed/Lazy/Whole.inc"

copy :: ByteString -> ByteString
copy whole = foldrChunks (Chunk . S.copy) Empty whole

initsNE, tailsNE :: ByteString -> NonEmpty ByteString
initsNE whole = empty :| List.drop 1 (inits whole)
tailsNE whole = whole :| List.drop 1 (tails whole)

compareLength :: ByteString -> Int64 -> Ordering
compareLength whole n = if n < 0 then GT else compare (length (take (max n (n + 1)) whole)) n

hGet, hGetNonBlocking :: Handle -> Int -> IO ByteString
hGet h count = fromStrict <$> S.hGet h count
hGetNonBlocking h count = fromStrict <$> S.hGetNonBlocking h count

hGetContents :: Handle -> IO ByteString
hGetContents h = fromSlices <$> lazily h (readSome "hGetBufSome" h chunkSize)

hPut, hPutStr :: Handle -> ByteString -> IO ()
hPut h text = foldrChunks (\piece rest -> S.hPut h piece >> rest) (return ()) text
hPutStr h text = hPut h text

hPutNonBlocking :: Handle -> ByteString -> IO ByteString
hPutNonBlocking h text = Empty <$ hPut h text

getContents :: IO ByteString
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
