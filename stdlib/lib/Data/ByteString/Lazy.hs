{-# LANGUAGE BangPatterns, CPP, NoImplicitPrelude #-}
-- | Lazy strings of bytes, as lists of strict chunks. See Note [Packed strings].
module Data.ByteString.Lazy
  ( ByteString, foldrChunks, foldlChunks, module Data.ByteString.Lazy, module Lazyvm.ByteString.Lazy.Common
  , {-# YIELDING #-}, indexMaybe, (!?), foldr', foldr1', spanEnd, breakEnd, packZipWith
  , takeWhileEnd, dropWhileEnd, scanl1, scanr, scanr1, LazyByteString
  ) where

import qualified Data.ByteString as S
import Lazyvm.Packed.Word8 (generateSome, singleSlice, toByte)
#define ELEMENT Word8
#include "../../Lazyvm/ByteString/Lazy/Elements.inc"

putStrLn :: ByteString -> IO ()
putStrLn text = putStr (snoc text 10)
