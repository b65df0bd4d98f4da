{-# LANGUAGE BangPatterns #-}
-- | Runs the searches and readers of strict byte strings over the chunks of a lazy one.
module Lazyvm.ByteString.Lazy.Search where

import qualified Data.ByteString.Char8 as S
import Data.Char (isDigit)
import Data.Int (Int64)
import Lazyvm.ByteString.Lazy.Type

-- | Turns positions within each chunk into positions within the whole.
positionsBy :: (S.ByteString -> [Int]) -> ByteString -> [Int64]
positionsBy search = go 0
  where
    go !_ Empty = []
    go start (Chunk piece rest) = [fromIntegral (start + i) | i <- search piece] ++ go (start + S.length piece) rest

firstPosition :: (S.ByteString -> Maybe Int) -> ByteString -> Maybe Int64
firstPosition search whole = go 0 whole
  where
    go !_ Empty = Nothing
    go start (Chunk piece rest) = maybe (go (start + S.length piece) rest) (\i -> Just $! fromIntegral (start + i)) (search piece)
{-# INLINE firstPosition #-}

-- | Runs a strict reader of signed digits, joining chunks when the number reaches the end of one.
readNumber :: (S.ByteString -> Maybe (n, S.ByteString)) -> ByteString -> Maybe (n, ByteString)
readNumber _ Empty = Nothing
readNumber parse (Chunk piece rest) = case parse piece of
  Just (n, left) | not (S.null left) -> Just (n, Chunk left rest)
  _ -> readAcross parse piece rest
{-# INLINE readNumber #-}

readAcross :: (S.ByteString -> Maybe (n, S.ByteString)) -> S.ByteString -> ByteString -> Maybe (n, ByteString)
readAcross parse piece rest
  | S.all isDigit (S.tail piece) = fmap (\(n, _) -> (n, left)) (parse (S.concat (piece : foldrChunks (:) [] digits)))
  | otherwise = Nothing
  where (digits, left) = spanChunks (S.span isDigit) rest
{-# NOINLINE readAcross #-}
