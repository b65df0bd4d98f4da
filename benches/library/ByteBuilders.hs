{-# LANGUAGE CPP, RecordWildCards, StrictData #-}
-- | Data.ByteString.Builder, with its module Extra.
module Main (main) where

import qualified Data.ByteString.Builder as B
import qualified Data.ByteString.Builder.Extra as X
import qualified Data.ByteString.Char8 as S
import qualified Data.ByteString.Lazy as L
import Data.ByteString.Short (toShort)
import Foreign.Marshal.Alloc (allocaBytes)
import Harness
import System.IO (stdout)

data In = In
  { numbers :: [Int], fractions :: [Double], singles :: [Float], text :: String, strings :: [String]
  , pieces :: [S.ByteString], lazyPieces :: [L.ByteString] }

main :: IO ()
main = measure (return . replicate 2 . input) cases

input :: Int -> In
input size = In {..}
  where
    numbers = force [7919 * i - size | i <- shuffled size]
    fractions = force [fromIntegral i / 7 | i <- take (size `div` 16) numbers]
    singles = force [fromIntegral i / 7 | i <- take (size `div` 16) numbers]
    text = force (take size (cycle "The quick brown fox has a caf\233. "))
    strings = force (words text)
    pieces = force (map S.pack strings)
    lazyPieces = force (map L.fromStrict pieces)

each :: (a -> B.Builder) -> [a] -> L.ByteString
each write xs = B.toLazyByteString (foldMap write xs)
{-# INLINE each #-}

-- | A builder made by recursion, which no compiler turns into one loop.
nested :: Int -> B.Builder
nested n
  | n <= 1 = B.intDec n
  | otherwise = B.char7 '(' <> nested (n `div` 2) <> B.char7 ',' <> nested (n - n `div` 2) <> B.char7 ')'

cases :: [Case In]
cases =
  [ "toLazyByteString" =: \In{..} -> B.toLazyByteString (nested (length numbers))
  , "toLazyByteString short" =: \In{..} -> B.toLazyByteString (B.intDec (head numbers))
  , "hPutBuilder" =! \In{..} -> B.hPutBuilder stdout (mconcat [B.intDec n <> B.char7 '\n' | n <- numbers])
  , "hPutBuilder short" =! \In{..} -> B.hPutBuilder stdout (B.intDec (head numbers))
  , "byteString" =: \In{..} -> each B.byteString pieces
  , "byteStringHex" =: \In{..} -> each B.byteStringHex pieces
  , "lazyByteString" =: \In{..} -> each B.lazyByteString lazyPieces
  , "lazyByteStringHex" =: \In{..} -> each B.lazyByteStringHex lazyPieces
  , "char7" =: \In{..} -> each B.char7 text
  , "char8" =: \In{..} -> each B.char8 text
  , "charUtf8" =: \In{..} -> each B.charUtf8 text
  , "string7" =: \In{..} -> each B.string7 strings
  , "string8" =: \In{..} -> each B.string8 strings
  , "stringUtf8" =: \In{..} -> each B.stringUtf8 strings
  , "int8" =: \In{..} -> each (B.int8 . fromIntegral) numbers
  , "int8Dec" =: \In{..} -> each (B.int8Dec . fromIntegral) numbers
  , "int8HexFixed" =: \In{..} -> each (B.int8HexFixed . fromIntegral) numbers
  , "int16LE" =: \In{..} -> each (B.int16LE . fromIntegral) numbers
  , "int16BE" =: \In{..} -> each (B.int16BE . fromIntegral) numbers
  , "int16Dec" =: \In{..} -> each (B.int16Dec . fromIntegral) numbers
  , "int16HexFixed" =: \In{..} -> each (B.int16HexFixed . fromIntegral) numbers
  , "int32LE" =: \In{..} -> each (B.int32LE . fromIntegral) numbers
  , "int32BE" =: \In{..} -> each (B.int32BE . fromIntegral) numbers
  , "int32Dec" =: \In{..} -> each (B.int32Dec . fromIntegral) numbers
  , "int32HexFixed" =: \In{..} -> each (B.int32HexFixed . fromIntegral) numbers
  , "int64LE" =: \In{..} -> each (B.int64LE . fromIntegral) numbers
  , "int64BE" =: \In{..} -> each (B.int64BE . fromIntegral) numbers
  , "int64Dec" =: \In{..} -> each (B.int64Dec . fromIntegral) numbers
  , "int64HexFixed" =: \In{..} -> each (B.int64HexFixed . fromIntegral) numbers
  , "intDec" =: \In{..} -> each B.intDec numbers
  , "word8" =: \In{..} -> each (B.word8 . fromIntegral) numbers
  , "word8Dec" =: \In{..} -> each (B.word8Dec . fromIntegral) numbers
  , "word8HexFixed" =: \In{..} -> each (B.word8HexFixed . fromIntegral) numbers
  , "word8Hex" =: \In{..} -> each (B.word8Hex . fromIntegral) numbers
  , "word16LE" =: \In{..} -> each (B.word16LE . fromIntegral) numbers
  , "word16BE" =: \In{..} -> each (B.word16BE . fromIntegral) numbers
  , "word16Dec" =: \In{..} -> each (B.word16Dec . fromIntegral) numbers
  , "word16HexFixed" =: \In{..} -> each (B.word16HexFixed . fromIntegral) numbers
  , "word16Hex" =: \In{..} -> each (B.word16Hex . fromIntegral) numbers
  , "word32LE" =: \In{..} -> each (B.word32LE . fromIntegral) numbers
  , "word32BE" =: \In{..} -> each (B.word32BE . fromIntegral) numbers
  , "word32Dec" =: \In{..} -> each (B.word32Dec . fromIntegral) numbers
  , "word32HexFixed" =: \In{..} -> each (B.word32HexFixed . fromIntegral) numbers
  , "word32Hex" =: \In{..} -> each (B.word32Hex . fromIntegral) numbers
  , "word64LE" =: \In{..} -> each (B.word64LE . fromIntegral) numbers
  , "word64BE" =: \In{..} -> each (B.word64BE . fromIntegral) numbers
  , "word64Dec" =: \In{..} -> each (B.word64Dec . fromIntegral) numbers
  , "word64HexFixed" =: \In{..} -> each (B.word64HexFixed . fromIntegral) numbers
  , "word64Hex" =: \In{..} -> each (B.word64Hex . fromIntegral) numbers
  , "wordDec" =: \In{..} -> each (B.wordDec . fromIntegral) numbers
  , "wordHex" =: \In{..} -> each (B.wordHex . fromIntegral) numbers
  , "integerDec" =: \In{..} -> each (B.integerDec . fromIntegral) numbers
  , "floatLE" =: \In{..} -> each B.floatLE singles
  , "floatBE" =: \In{..} -> each B.floatBE singles
  , "floatDec" =: \In{..} -> each B.floatDec singles
  , "floatHexFixed" =: \In{..} -> each B.floatHexFixed singles
  , "doubleLE" =: \In{..} -> each B.doubleLE fractions
  , "doubleBE" =: \In{..} -> each B.doubleBE fractions
  , "doubleDec" =: \In{..} -> each B.doubleDec fractions
  , "doubleHexFixed" =: \In{..} -> each B.doubleHexFixed fractions
  , "intHost" =: \In{..} -> each (X.intHost . fromIntegral) numbers
  , "int16Host" =: \In{..} -> each (X.int16Host . fromIntegral) numbers
  , "int32Host" =: \In{..} -> each (X.int32Host . fromIntegral) numbers
  , "int64Host" =: \In{..} -> each (X.int64Host . fromIntegral) numbers
  , "wordHost" =: \In{..} -> each (X.wordHost . fromIntegral) numbers
  , "word16Host" =: \In{..} -> each (X.word16Host . fromIntegral) numbers
  , "word32Host" =: \In{..} -> each (X.word32Host . fromIntegral) numbers
  , "word64Host" =: \In{..} -> each (X.word64Host . fromIntegral) numbers
  , "floatHost" =: \In{..} -> each X.floatHost singles
  , "doubleHost" =: \In{..} -> each X.doubleHost fractions
  , "shortByteString" =: \In{..} -> each (B.shortByteString . toShort) pieces
  , "byteStringCopy" =: \In{..} -> each X.byteStringCopy pieces
  , "byteStringInsert" =: \In{..} -> each X.byteStringInsert pieces
  , "byteStringThreshold" =: \In{..} -> each (X.byteStringThreshold 4) pieces
  , "lazyByteStringCopy" =: \In{..} -> each X.lazyByteStringCopy lazyPieces
  , "lazyByteStringInsert" =: \In{..} -> each X.lazyByteStringInsert lazyPieces
  , "lazyByteStringThreshold" =: \In{..} -> each (X.lazyByteStringThreshold 4) lazyPieces
  , "flush" =: \In{..} -> each (\piece -> B.byteString piece <> X.flush) pieces
  , "toLazyByteStringWith" =: \In{..} -> X.toLazyByteStringWith (X.untrimmedStrategy 128 4096) L.empty (B.intDec (head numbers))
  , "safeStrategy" =: \In{..} -> X.toLazyByteStringWith (X.safeStrategy 128 X.defaultChunkSize) L.empty (foldMap B.intDec numbers)
  , "untrimmedStrategy" =: \In{..} -> X.toLazyByteStringWith (X.untrimmedStrategy 128 X.smallChunkSize) L.empty (foldMap B.intDec numbers)
  , "smallChunkSize" =: \In{..} -> X.smallChunkSize
  , "defaultChunkSize" =: \In{..} -> X.defaultChunkSize
  , "runBuilder" =! \In{..} -> allocaBytes 200000 (\p -> fst <$> X.runBuilder (foldMap B.intDec numbers) p 200000)
#if MIN_VERSION_bytestring(0,11,5)
  , "writeFile" =! \In{..} -> B.writeFile "/dev/null" (foldMap B.intDec numbers)
  , "formatFloat" =: \In{..} -> each (B.formatFloat B.generic) singles
  , "formatDouble" =: \In{..} -> each (B.formatDouble (B.standard 6)) fractions
  , "standard" =: \In{..} -> each (B.formatDouble (B.standard 2)) fractions
  , "standardDefaultPrecision" =: \In{..} -> each (B.formatDouble B.standardDefaultPrecision) fractions
  , "scientific" =: \In{..} -> each (B.formatDouble B.scientific) fractions
  , "generic" =: \In{..} -> each (B.formatDouble B.generic) fractions
#endif
  ]
