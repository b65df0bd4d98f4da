{-# LANGUAGE MagicHash, OverloadedStrings #-}
-- Byte strings, handles and arrays, reached through pointers.
import Control.Monad (forM)
import Data.Array.Byte
import Data.Array.Storable
import qualified Data.ByteString.Char8 as B
import Data.ByteString.Internal
import qualified Data.ByteString.Lazy.Internal as L
import qualified Data.ByteString.Short as S
import Data.ByteString.Short.Internal (ShortByteString (SBS))
import Data.ByteString.Unsafe
import Foreign
import Foreign.C
import System.Directory (getTemporaryDirectory, removeFile)
import System.IO
import System.Mem

shifted :: ByteString -> ByteString
shifted (PS source offset count) = unsafeCreate count $ \to -> withForeignPtr source $ \from ->
  mapM_ (\i -> peekElemOff from (offset + i) >>= pokeElemOff to i . (+ 1)) [0 .. count - 1]

bytesOf :: S.ShortByteString -> ByteArray
bytesOf (SBS array) = ByteArray array

main :: IO ()
main = do
  print (shifted (B.drop 2 "..HAL"), case "abcdef" of PS p o n -> PS p (o + 1) (n - 2), fromForeignPtr nullForeignPtr 0 0)
  createAndTrim 9 (\p -> 2 <$ memset p 120 9) >>= print
  createAndTrim' 4 (\p -> (1, 2, 'r') <$ pokeArray p [65 .. 68]) >>= print
  unsafePackAddress "literal"# >>= print
  unsafePackAddressLen 3 "a\0b"# >>= print
  B.useAsCString (B.take 2 "abc") B.packCString >>= print
  unsafeUseAsCStringLen (B.drop 1 "a,b,c") (\(p, n) -> (`minusPtr` p) <$> memchr (castPtr p) 98 (fromIntegral n)) >>= print
  owned <- newCString "from malloc" >>= unsafePackMallocCString
  performGC >> B.putStrLn owned
  print (packUptoLenChars 2 "abc", unpackAppendCharsStrict "ab" "c", L.foldrChunks (:) [] (L.chunk "" (L.Chunk "x" L.Empty)))

  (path, h) <- getTemporaryDirectory >>= (`openBinaryTempFile` "buffer")
  withCStringLen "one two 3" (\(p, n) -> hPutBuf h p n)
  hSeek h AbsoluteSeek 0
  allocaBytes 4 (\p -> forM [1 .. 4 :: Int] (\_ -> hGetBuf h p 4 >>= \n -> unsafePackCStringLen (p, n) >>= \s ->
    return $! if B.null s then '-' else B.head s)) >>= putStrLn
  hSeek h AbsoluteSeek 4
  createUptoN 20 (\p -> hGetBufSome h p 20) >>= print
  hClose h >> removeFile path

  array <- newListArray ((0, 0), (1, 1)) [1 ..] :: IO (StorableArray (Int, Int) CShort)
  withStorableArray array (\p -> pokeElemOff p 2 9) >> writeArray array (0, 1) 7
  getElems array >>= print

  let short = S.toShort (B.drop 1 " a bc d")
  print (short, S.length short, S.split 32 short, S.takeEnd 3 short, S.dropEnd 9 short, S.breakSubstring "bc" short)
  print (S.unsnoc short, short S.!? 6, S.fromShort (S.reverse short <> "!"), S.isValidUtf8 "\255", short < "b")
  print (bytesOf "\1\255" <> bytesOf (S.drop 5 short), compare (bytesOf "b") (bytesOf "aa"), mempty :: ByteArray)
