{-# LANGUAGE RecordWildCards, StrictData #-}
-- | Data.ByteString.Builder.
module Main (main) where

import qualified Data.ByteString.Builder as B
import qualified Data.ByteString.Char8 as S
import qualified Data.ByteString.Lazy as L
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
  ]
