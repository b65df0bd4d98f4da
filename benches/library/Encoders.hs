{-# LANGUAGE CPP, MagicHash, RecordWildCards, StrictData #-}
-- | Data.ByteString.Builder.Prim.
module Main (main) where

import Data.ByteString.Builder (toLazyByteString)
import Data.ByteString.Builder.Prim
import qualified Data.ByteString.Char8 as S
import qualified Data.ByteString.Lazy as L
import Harness

data In = In { numbers :: [Int], text :: String, bytes :: S.ByteString }

main :: IO ()
main = measure (return . replicate 2 . input) cases

input :: Int -> In
input size = In {..}
  where
    numbers = force [7919 * i - size | i <- shuffled size]
    text = force (take size (cycle "The quick brown fox has a caf\233. "))
    bytes = S.pack text

fixed :: FixedPrim a -> [a] -> L.ByteString
fixed encoder xs = toLazyByteString (primMapListFixed encoder xs)
{-# INLINE fixed #-}

bounded :: BoundedPrim a -> [a] -> L.ByteString
bounded encoder xs = toLazyByteString (primMapListBounded encoder xs)
{-# INLINE bounded #-}

down :: Int -> Maybe (Int, Int)
down n = if n <= 0 then Nothing else Just (n, n - 1)

cases :: [Case In]
cases =
  [ "primFixed" =: \In{..} -> toLazyByteString (foldMap (primFixed intHost) numbers)
  , "primBounded" =: \In{..} -> toLazyByteString (foldMap (primBounded intDec) numbers)
  , "primMapListFixed" =: \In{..} -> fixed intHost numbers
  , "primMapListBounded" =: \In{..} -> bounded intDec numbers
  , "primUnfoldrFixed" =: \In{..} -> toLazyByteString (primUnfoldrFixed intHost down (S.length bytes))
  , "primUnfoldrBounded" =: \In{..} -> toLazyByteString (primUnfoldrBounded intDec down (S.length bytes))
  , "primMapByteStringFixed" =: \In{..} -> toLazyByteString (primMapByteStringFixed word8HexFixed bytes)
  , "primMapByteStringBounded" =: \In{..} -> toLazyByteString (primMapByteStringBounded word8Dec bytes)
  , "primMapLazyByteStringFixed" =: \In{..} -> toLazyByteString (primMapLazyByteStringFixed word8HexFixed (L.fromStrict bytes))
  , "primMapLazyByteStringBounded" =: \In{..} -> toLazyByteString (primMapLazyByteStringBounded word8Dec (L.fromStrict bytes))
  , ">$<" =: \In{..} -> fixed (succ >$< char8) text
  , ">*<" =: \In{..} -> bounded ((\n -> (n, ',')) >$< intDec >*< charUtf8) numbers
  , "condB" =: \In{..} -> bounded (condB (== ' ') (fromEnum >$< intDec) charUtf8) text
  , "eitherB" =: \In{..} -> bounded ((\n -> if even n then Left n else Right 'x') >$< eitherB intDec charUtf8) numbers
  , "emptyB" =: \In{..} -> bounded (condB even emptyB intDec) numbers
  , "emptyF" =: \In{..} -> fixed ((\c -> (c, c)) >$< char8 >*< emptyF) text
  , "liftFixedToBounded" =: \In{..} -> bounded (liftFixedToBounded char8) text
  , "char7" =: \In{..} -> fixed char7 text
  , "char8" =: \In{..} -> fixed char8 text
  , "charUtf8" =: \In{..} -> bounded charUtf8 text
  , "doubleHexFixed" =: \In{..} -> fixed (fromIntegral >$< doubleHexFixed) numbers
  , "floatHexFixed" =: \In{..} -> fixed (fromIntegral >$< floatHexFixed) numbers
  , "int16Dec" =: \In{..} -> bounded (fromIntegral >$< int16Dec) numbers
  , "int16HexFixed" =: \In{..} -> fixed (fromIntegral >$< int16HexFixed) numbers
  , "int32Dec" =: \In{..} -> bounded (fromIntegral >$< int32Dec) numbers
  , "int32HexFixed" =: \In{..} -> fixed (fromIntegral >$< int32HexFixed) numbers
  , "int64Dec" =: \In{..} -> bounded (fromIntegral >$< int64Dec) numbers
  , "int64HexFixed" =: \In{..} -> fixed (fromIntegral >$< int64HexFixed) numbers
  , "int8Dec" =: \In{..} -> bounded (fromIntegral >$< int8Dec) numbers
  , "int8HexFixed" =: \In{..} -> fixed (fromIntegral >$< int8HexFixed) numbers
  , "intDec" =: \In{..} -> bounded (fromIntegral >$< intDec) numbers
  , "word16Dec" =: \In{..} -> bounded (fromIntegral >$< word16Dec) numbers
  , "word16Hex" =: \In{..} -> bounded (fromIntegral >$< word16Hex) numbers
  , "word16HexFixed" =: \In{..} -> fixed (fromIntegral >$< word16HexFixed) numbers
  , "word32Dec" =: \In{..} -> bounded (fromIntegral >$< word32Dec) numbers
  , "word32Hex" =: \In{..} -> bounded (fromIntegral >$< word32Hex) numbers
  , "word32HexFixed" =: \In{..} -> fixed (fromIntegral >$< word32HexFixed) numbers
  , "word64Dec" =: \In{..} -> bounded (fromIntegral >$< word64Dec) numbers
  , "word64Hex" =: \In{..} -> bounded (fromIntegral >$< word64Hex) numbers
  , "word64HexFixed" =: \In{..} -> fixed (fromIntegral >$< word64HexFixed) numbers
  , "word8Dec" =: \In{..} -> bounded (fromIntegral >$< word8Dec) numbers
  , "word8Hex" =: \In{..} -> bounded (fromIntegral >$< word8Hex) numbers
  , "word8HexFixed" =: \In{..} -> fixed (fromIntegral >$< word8HexFixed) numbers
  , "wordDec" =: \In{..} -> bounded (fromIntegral >$< wordDec) numbers
  , "wordHex" =: \In{..} -> bounded (fromIntegral >$< wordHex) numbers
  , "doubleBE" =: \In{..} -> fixed (fromIntegral >$< doubleBE) numbers
  , "doubleHost" =: \In{..} -> fixed (fromIntegral >$< doubleHost) numbers
  , "doubleLE" =: \In{..} -> fixed (fromIntegral >$< doubleLE) numbers
  , "floatBE" =: \In{..} -> fixed (fromIntegral >$< floatBE) numbers
  , "floatHost" =: \In{..} -> fixed (fromIntegral >$< floatHost) numbers
  , "floatLE" =: \In{..} -> fixed (fromIntegral >$< floatLE) numbers
  , "int16BE" =: \In{..} -> fixed (fromIntegral >$< int16BE) numbers
  , "int16Host" =: \In{..} -> fixed (fromIntegral >$< int16Host) numbers
  , "int16LE" =: \In{..} -> fixed (fromIntegral >$< int16LE) numbers
  , "int32BE" =: \In{..} -> fixed (fromIntegral >$< int32BE) numbers
  , "int32Host" =: \In{..} -> fixed (fromIntegral >$< int32Host) numbers
  , "int32LE" =: \In{..} -> fixed (fromIntegral >$< int32LE) numbers
  , "int64BE" =: \In{..} -> fixed (fromIntegral >$< int64BE) numbers
  , "int64Host" =: \In{..} -> fixed (fromIntegral >$< int64Host) numbers
  , "int64LE" =: \In{..} -> fixed (fromIntegral >$< int64LE) numbers
  , "int8" =: \In{..} -> fixed (fromIntegral >$< int8) numbers
  , "intHost" =: \In{..} -> fixed (fromIntegral >$< intHost) numbers
  , "word16BE" =: \In{..} -> fixed (fromIntegral >$< word16BE) numbers
  , "word16Host" =: \In{..} -> fixed (fromIntegral >$< word16Host) numbers
  , "word16LE" =: \In{..} -> fixed (fromIntegral >$< word16LE) numbers
  , "word32BE" =: \In{..} -> fixed (fromIntegral >$< word32BE) numbers
  , "word32Host" =: \In{..} -> fixed (fromIntegral >$< word32Host) numbers
  , "word32LE" =: \In{..} -> fixed (fromIntegral >$< word32LE) numbers
  , "word64BE" =: \In{..} -> fixed (fromIntegral >$< word64BE) numbers
  , "word64Host" =: \In{..} -> fixed (fromIntegral >$< word64Host) numbers
  , "word64LE" =: \In{..} -> fixed (fromIntegral >$< word64LE) numbers
  , "word8" =: \In{..} -> fixed (fromIntegral >$< word8) numbers
  , "wordHost" =: \In{..} -> fixed (fromIntegral >$< wordHost) numbers
#if MIN_VERSION_bytestring(0,11,5)
  , "cstring" =: \In{..} -> toLazyByteString (foldMap (\_ -> cstring "The quick brown fox"#) numbers)
  , "cstringUtf8" =: \In{..} -> toLazyByteString (foldMap (\_ -> cstringUtf8 "The quick brown fox"#) numbers)
#endif
  ]
