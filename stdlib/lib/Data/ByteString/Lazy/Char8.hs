{-# LANGUAGE BangPatterns, CPP, NoImplicitPrelude #-}
-- | Lazy strings of bytes, seen as characters. See Note [Packed strings].
module Data.ByteString.Lazy.Char8
  ( ByteString, module Data.ByteString.Lazy.Char8, module Lazyvm.ByteString.Lazy.Common
  , {-# YIELDING #-}, indexMaybe, (!?), foldr', foldr1', spanEnd, breakEnd, packZipWith
  , takeWhileEnd, dropWhileEnd, scanl1, scanr, scanr1, elemIndexEnd, findIndexEnd, unzip
  ) where

import qualified Data.ByteString.Char8 as S
import Lazyvm.Packed.Char8 (generateSome, isBlank, singleSlice, toByte)
import System.IO (Handle, stdout)
#define ELEMENT Char
#include "../../../Lazyvm/ByteString/Lazy/Elements.inc"
#define IS_SPACE isBlank
#include "../../../Lazyvm/Packed/Lazy/Lines.inc"

readInt :: ByteString -> Maybe (Int, ByteString)
readInt whole = readNumber S.readInt whole
{-# INLINE readInt #-}

readInteger :: ByteString -> Maybe (Integer, ByteString)
readInteger whole = readNumber S.readInteger whole

hPutStrLn :: Handle -> ByteString -> IO ()
hPutStrLn h text = hPut h text >> hPut h (singleton '\n')

putStrLn :: ByteString -> IO ()
putStrLn text = hPutStrLn stdout text
