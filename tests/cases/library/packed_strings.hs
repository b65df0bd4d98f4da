-- Strict and lazy packed strings, cut at every place.
import Control.Monad
import qualified Data.ByteString as W
import qualified Data.ByteString.Builder as Bytes
import qualified Data.ByteString.Char8 as B
import qualified Data.ByteString.Lazy as LW
import qualified Data.ByteString.Lazy.Char8 as L
import Data.Char
import Data.List
import qualified Data.Text as T
import qualified Data.Text.Encoding as T
import Data.Text.Encoding.Error
import qualified Data.Text.IO as T
import qualified Data.Text.Lazy as TL
import qualified Data.Text.Lazy.Builder as Text
import qualified Data.Text.Lazy.Builder.Int as Text
import qualified Data.Text.Lazy.Encoding as TL
import qualified Data.Text.Read as T
import Text.Printf

-- Shows the answer for the whole sample once, and then any cut that changes it.
atEveryCut :: (Eq a, Show a) => ([String] -> a) -> String -> IO ()
atEveryCut f sample = mapM_ print (nub [f [take n sample, drop n sample] | n <- [0 .. length sample]])

main :: IO ()
main = do
  let t = T.pack; tl = TL.pack; b = B.pack
      sample = " aé€😀::b\n\ncc ::"
      long = concat (replicate 30 "plain asciié€😀")
      text = TL.fromChunks . map t
      bytes = L.fromChunks . map b
  print (and [T.unpack (T.drop n (t long)) == drop n long && T.length (T.takeEnd n (t long)) == min n 420 | n <- [0, 43 .. 430]])
  atEveryCut ((\s -> (TL.lines s, TL.words s, TL.splitOn (tl "::") s, TL.breakOnEnd (tl "😀:") s, TL.group s)) . text) sample
  atEveryCut ((\s -> (TL.splitAt 4 s, TL.takeEnd 3 s, TL.dropAround (not . isAlpha) s, TL.reverse s, TL.unsnoc s)) . text) sample
  atEveryCut ((\s -> (compare s (tl sample), s < tl " aé€😁", TL.index s 4, TL.chunksOf 6 s, TL.inits s !! 5)) . text) sample
  atEveryCut ((\s -> (L.readInt s, L.readInteger s, L.split ',' s, L.elemIndices ',' s, L.span (/= ',') s)) . bytes) "-1234,,5,"
  atEveryCut ((\s -> (L.readInt s, L.scanl max ' ' s, L.mapAccumR (\n c -> (n + 1, succ c)) (0 :: Int) s)) . bytes) "-x1"
  atEveryCut (TL.decodeUtf8With lenientDecode . bytes) "a\xC3\xA9\xF0\x9F\x98\x80\xE2\x82"
  print (TL.take 5 (TL.cycle (tl "ab")), L.take 3 (L.iterate succ 'a'), TL.take 3 (TL.iterate succ 'a'), take 2 (L.lines (L.pack (cycle "x\n"))))
  print (T.map succ (t "a\x7F\x7FF\xD7FF"), T.filter (> 'z') (t sample), T.scanr max 'b' (t "aéa"), T.transpose [t "aé", t "b"])
  print (T.toUpper (t "ßﬁé"), T.toLower (t "İΣ"), T.toCaseFold (t "ßſς"), T.toTitle (t "he'llo wORLD 1a ßb x-y"))
  print (T.breakOnAll (t "::") (t "a::é::"), T.commonPrefixes (t "éab") (t "éac"), T.findIndex (== 'b') (t sample), T.compareLength (t "é") 1)
  print [either show show (T.decodeUtf8' (b s)) | s <- ["\xC0\x80", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82\xAC"]]
  print (map (T.double . t) ["1.5e2x", "-0.25", "3.", "2e", "x"], T.signed T.decimal (t "-12a") :: Either String (Int, T.Text))
  print (T.hexadecimal (t "0xfFg") :: Either String (Int, T.Text), T.rational (t "1.10e-1") :: Either String (Rational, T.Text))
  print (B.spanEnd isDigit (b "a12"), B.elemIndexEnd 'a' (b "aab"), B.strip (b "\160a b\t"), B.unfoldrN 2 (\c -> Just (c, succ c)) 'a')
  print (B.unwords [], B.unlines [b "", b "a"], B.splitWith isSpace (b " a "), B.breakSubstring B.empty (b "a"), W.foldr' (:) [] (b "ab"))
  print (B.readInteger (b ('+' : take 50 (cycle "9081"))), B.isInfixOf (b "aab") (b "aaab"), W.zipWith (+) (b "ab") (W.pack [200]))
  let built = Bytes.toLazyByteString
  print (built (foldMap (\n -> Bytes.intDec n <> Bytes.char7 ' ') [0, -9, 10, minBound, maxBound] <> Bytes.stringUtf8 "é"))
  print (LW.unpack (built (Bytes.word16BE 258 <> Bytes.int32LE (-2) <> Bytes.floatBE 1)), built (Bytes.int16HexFixed (-2) <> Bytes.wordHex 255))
  print (L.length (built (foldMap Bytes.intDec [1 .. 300] <> Bytes.byteString (B.replicate 9000 'x'))), L.take 4 (built (foldMap Bytes.intDec [1 ..])))
  print (Text.toLazyText (Text.decimal (-5 :: Int) <> Text.flush <> Text.fromText (t "é") <> Text.singleton '\xD800'))
  printf "%5s|\n" (t "ab")
  replicateM_ 2 (T.getLine >>= print)
  L.getContents >>= print . L.lines
