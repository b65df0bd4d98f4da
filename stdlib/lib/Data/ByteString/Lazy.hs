{-# LANGUAGE BangPatterns, CPP, NoImplicitPrelude #-}
-- | Lazy strings of bytes, as lists of strict chunks. See Note [Packed strings].
module Data.ByteString.Lazy
  ( ByteString, foldrChunks, foldlChunks, module Data.ByteString.Lazy, module Lazyvm.ByteString.Lazy.Common
  ) where

import qualified Data.ByteString as S
import Lazyvm.Packed.Word8 (generateSome, singleSlice, toByte)
#define ELEMENT Word8
#include "../../Lazyvm/ByteString/Lazy/Elements.inc"

elemIndexEnd :: Word8 -> ByteString -> Maybe Int64
elemIndexEnd x whole = findIndexEnd (== x) whole

findIndexEnd :: (Word8 -> Bool) -> ByteString -> Maybe Int64
findIndexEnd test whole = List.foldl' (\_ at -> Just at) Nothing (findIndices test whole)

unzip :: [(Word8, Word8)] -> (ByteString, ByteString)
unzip pairs = (pack (fmap fst pairs), pack (fmap snd pairs))

putStrLn :: ByteString -> IO ()
putStrLn text = putStr (snoc text 10)
