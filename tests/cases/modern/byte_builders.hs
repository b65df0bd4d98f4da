-- Bounded encoders, builders as steps on pointers, and the newer functions on byte strings.
{-# LANGUAGE MagicHash, OverloadedStrings #-}
import Control.Monad
import qualified Data.ByteString as B
import Data.ByteString.Builder
import qualified Data.ByteString.Builder.Extra as X
import qualified Data.ByteString.Builder.Internal as I
import Data.ByteString.Builder.Prim ((>$<), (>*<))
import qualified Data.ByteString.Builder.Prim as P
import qualified Data.ByteString.Builder.Prim.Internal as PI
import qualified Data.ByteString.Char8 as C
import qualified Data.ByteString.Internal as BI
import qualified Data.ByteString.Lazy.Char8 as L
import qualified Data.ByteString.Short as Short
import Data.Data (gmapQ, toConstr)
import Foreign
import qualified GHC.Exts as Exts

-- Writes a byte so many times, asking for room as it needs it.
repeated :: Int -> Word8 -> Builder
repeated times byte = I.builder (go times)
  where
    go :: Int -> I.BuildStep r -> I.BuildStep r
    go 0 next range = next range
    go n next (I.BufferRange at end)
      | at < end = poke at byte >> go (n - 1) next (I.BufferRange (plusPtr at 1) end)
      | otherwise = return (I.bufferFull 1 at (go n next))

-- What a builder writes to a small buffer, with a bar for each inserted chunk.
through :: Builder -> IO B.ByteString
through whole = allocaBytes 32 $ \p ->
  let go writer = writer p 32 >>= \(count, next) -> B.packCStringLen (castPtr p, count) >>= \piece -> (piece <>) <$> case next of
        X.Done -> return ""
        X.More _ later -> go later
        X.Chunk inserted later -> (("|" <> inserted <> "|") <>) <$> go later
  in go (X.runBuilder whole)

main :: IO ()
main = do
  let ends encoder = mconcat [P.primBounded encoder n <> " " | n <- [minBound, 0, 9, 10, maxBound]]
      fixed encoder = ends (P.liftFixedToBounded encoder)
  mapM_ print
    [ ends P.int8Dec, ends P.int16Dec, ends P.int32Dec, ends P.int64Dec, ends P.intDec
    , ends P.word8Dec, ends P.word16Dec, ends P.word32Dec, ends P.word64Dec, ends P.wordDec
    , ends P.word8Hex, ends P.word16Hex, ends P.word32Hex, ends P.word64Hex, ends P.wordHex
    , fixed P.int8HexFixed, fixed P.int16HexFixed, fixed P.word32HexFixed, fixed P.int64HexFixed
    , fixed P.int16BE, fixed P.word32BE, fixed P.int32LE, fixed P.int64BE, fixed P.word16Host
    , P.primFixed (P.floatBE >*< P.doubleHexFixed >*< P.char7) (1.5, (-2.25, '\200'))
    , P.primMapListBounded (P.condB (== '"') (const ('\\', '"') >$< P.charUtf8 >*< P.charUtf8) P.charUtf8) "a\"\8364"
    , P.primMapListBounded (P.eitherB P.intDec P.emptyB) [Left 1, Right (), Left 2]
    , P.primUnfoldrFixed P.word8 (\n -> if n > 70 then Nothing else Just (n, n + 1)) 65
    , P.primMapLazyByteStringFixed P.word8HexFixed (L.fromChunks ["a", "bc"])
    , P.primFixed (PI.fixedPrim 2 (\n p -> pokeArray p [n, n + 1])) 65 <> P.primFixed PI.storableToF (0x4142 :: Word16)
    , P.cstring "a\200"# <> P.cstringUtf8 "a\192\128b"# <> shortByteString "short" <> X.word32Host 1 <> X.doubleHost 2 ]
  print [PI.sizeBound P.int8Dec, PI.sizeBound P.int64Dec, PI.sizeBound P.word32Dec, PI.sizeBound P.wordHex, PI.size P.int16HexFixed]
  print (B.length (L.toStrict (toLazyByteString (P.primMapByteStringBounded P.word8Dec (B.pack (concat (replicate 9 [0 ..])))))))
  BI.create 4 (\p -> fillBytes p 46 4 >> PI.runF P.word16BE 0x4142 (plusPtr p 1)) >>= print
  forM_ [standard 0, standard 2, standardDefaultPrecision, scientific, generic] $ \format ->
    print (mconcat [formatDouble format x <> " " | x <- [0, -0, 0.005, 0.1, 1.5, 2.5, -999.999, 1.0e7, 1 / 0, 0 / 0]] <> formatFloat format 12.345)
  print (map L.length (L.group (toLazyByteString ("a" <> repeated 50000 98 <> "c" <> repeated 3 100))))
  through ("ab" <> X.flush <> intDec 12 <> X.byteStringInsert "in" <> repeated 40 46 <> X.byteStringCopy "copy") >>= print
  print (L.toChunks (toLazyByteString ("a" <> X.flush <> "b" <> X.byteStringThreshold 1 "cd" <> X.byteStringThreshold 2 "ef" <> "g")))
  print (L.toChunks (X.toLazyByteStringWith (X.untrimmedStrategy 8 16) "!" (string7 (take 30 ['a' ..]))))
  print (L.take 5 (X.toLazyByteStringWith (X.safeStrategy 8 16) "" (mconcat (repeat "xy"))), I.putToLazyByteString (I.putBuilder "a" >> 7 <$ I.putBuilder "b"))
  let text = L.fromChunks ["ab", "cde", " ", "f "]
  print (B.takeEnd 2 "abc", C.dropEnd 2 "abc", map ("ab" C.!?) [-1, 1, 2], B.initsNE "ab", C.tailsNE "ab", C.findIndexEnd (== 'a') "aab")
  print (B.isValidUtf8 "a\195\169", B.isValidUtf8 "\195", B.isValidUtf8 "", C.packZipWith max "adc" "bb", C.toStrict text)
  print ([(L.takeEnd n text, L.dropEnd n text) | n <- [-1, 1, 4, 9]], L.take 3 (L.dropEnd 2 (L.cycle text)), map (L.compareLength text) [-1, 7, 8, 9, maxBound])
  print (L.spanEnd (/= 'c') text, L.breakEnd (== 'z') text, L.scanr max 'c' text, L.scanl1 max text, L.scanr1 min text, L.foldr' (:) [] text)
  print (L.foldr1' max text, L.packZipWith min text (L.fromChunks ["z", "zaa"]), text L.!? 4, L.elemIndexEnd ' ' text, L.initsNE "ab")
  B.fromFilePath "caf\56553" >>= \name -> B.toFilePath name >>= \back -> print (name, back)
  print (Exts.toList (Exts.fromList [1, 2] :: Short.ShortByteString), gmapQ toConstr (Short.pack [1]))
  BI.create 3 (\p -> pokeArray p [99, 97, 98] >> BI.c_sort p 3) >>= print
