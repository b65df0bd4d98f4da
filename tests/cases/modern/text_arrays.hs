-- A text as an array with an offset, the encodings beyond UTF-8, and decoding a piece at a time.
{-# LANGUAGE MagicHash, OverloadedStrings #-}
import Control.Exception
import Control.Monad
import qualified Data.ByteString as B
import qualified Data.ByteString.Builder as Builder
import qualified Data.ByteString.Builder.Prim as P
import qualified Data.ByteString.Lazy as BL
import Data.Char
import qualified Data.Text as T
import qualified Data.Text.Array as A
import Data.Text.Encoding
import Data.Text.Encoding.Error
import qualified Data.Text.Foreign as F
import Data.Text.Internal (Text (..))
import qualified Data.Text.Internal.Builder as TB
import qualified Data.Text.Internal.Encoding.Utf8 as U8
import qualified Data.Text.Internal.Fusion as Fusion
import Data.Text.Internal.Private (runText)
import Data.Text.Internal.Search (indices)
import Data.Text.Internal.Unsafe.Char (unsafeWrite)
import qualified Data.Text.Lazy as L
import qualified Data.Text.Lazy.Encoding as LE
import Data.Text.Unsafe

main :: IO ()
main = do
  let sample = T.drop 1 "xa\233\8364\128512z"
  case sample of Text array offset count -> print (A.toList array offset count, Text array (offset + 1) 2)
  print (map (iter sample) [0, 1, 3, 6], map (reverseIter sample) [0, 2, 5, 9], map (iter_ sample) [1, 6], reverseIter_ sample 9)
  print (lengthWord8 sample, takeWord8 3 sample, dropWord8 6 sample, unsafeHead sample, unsafeTail sample)
  print [(F.takeWord8 n sample, F.dropWord8 n sample) | n <- [-1, 0, 2, 4, 7, 99]]
  F.useAsPtr sample F.fromPtr >>= print
  F.withCStringLen sample F.peekCStringLen >>= print
  print (runText (\finish -> A.new 9 >>= \array -> foldM (\at c -> (at +) <$> unsafeWrite array at c) 0 ("q\233\128512" :: String) >>= finish array))
  let tiled = A.run (do { array <- A.newFilled 9 45; A.unsafeWrite array 0 97; A.tile array 2; A.shrinkM array 7; A.resizeM array 5 })
  print (Text tiled 0 5, A.equal tiled 0 tiled 2 3, A.compare tiled 0 tiled 1 2)
  print (TB.toLazyText ("a" <> TB.writeN 2 (\array at -> void (unsafeWrite array at '\233'))), indices "aa" "\233aaaaa")
  print (Fusion.unstream (Fusion.reverseStream sample), T.unpackCString# "a\195\169"#)
  print (U8.ord2 '\233', U8.ord3 '\8364', U8.ord4 '\128512', U8.chr3 226 130 172, map U8.utf8LengthByLeader [65, 195, 226, 240])
  let edges = [0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0]
  print (length [() | a <- [0 ..], b <- edges, U8.validate2 a b], length [() | a <- [0 ..], b <- edges, c <- edges, U8.validate3 a b c])
  print (length [() | a <- [0 ..], b <- edges, U8.validate4 a b 0x80 0xBF])
  print (T.isAscii "abc", T.isAscii sample, L.isAscii (L.fromChunks ["a", "\233"]), T.foldr' (:) [] sample)
  print (T.spanM (\c -> ([c], isAscii c)) sample, T.spanEndM (\c -> ([c], c /= '\233')) sample)
  print (L.spanM (\c -> ([c], c < 'c')) (L.fromChunks ["a", "bcd"]), L.spanEndM (\c -> ([c], c > 'a')) (L.fromChunks ["ab", "c"]))
  forM_ [(encodeUtf16LE, decodeUtf16LEWith, LE.decodeUtf16LE), (encodeUtf16BE, decodeUtf16BEWith, LE.decodeUtf16BE)
        , (encodeUtf32LE, decodeUtf32LEWith, LE.decodeUtf32LE), (encodeUtf32BE, decodeUtf32BEWith, LE.decodeUtf32BE)] $
    \(encode, decode, lazily) -> do
      let bytes = encode sample
      print (bytes, decode strictDecode bytes, lazily (BL.fromChunks (map B.singleton (B.unpack bytes))))
      print [decode lenientDecode (B.dropEnd n bytes) | n <- [1 .. 5]]
      try (evaluate (decode strictDecode (B.init bytes))) >>= either (\e -> print (e :: UnicodeException)) print
  print (LE.encodeUtf16BE (L.fromChunks ["a", "\128512"]), decodeASCII' "abc", decodeASCII' "a\200", decodeASCIIPrefix "ab\200c")
  print (Builder.toLazyByteString (encodeUtf8BuilderEscaped (P.liftFixedToBounded P.word8HexFixed) sample))
  forM_ [("a\226", "\130\172b"), ("\240\159", "\152"), ("\226", "a"), ("a\224", "\159"), ("", "a\255b"), ("\226\130", ""), ("a", "\244\144")] $ \(first, second) ->
    case decodeUtf8Chunk first of
      (built, left, state) -> print (strictBuilderToText built, left, flip fmap state $ \s -> case decodeUtf8More s second of
        (more, rest, next) -> (strictBuilderToText more, rest, fst (validateUtf8More s second), fmap (== startUtf8State) next))
