{-# LANGUAGE BangPatterns, CPP #-}
-- | The type of lazy texts. No character is divided between chunks.
module Lazyvm.Text.Lazy where

import Lazyvm.Packed.Utf8 (generateSome, unpackSlice)
import qualified Lazyvm.Text.Type as S (Text (..))
import Text.Printf (PrintfArg (..))
#define PACKED Text
#define HOME "Data.Text.Lazy"
#define EMPTY "empty input"
#include "../Packed/Lazy/Type.inc"

byteCount :: Text -> Int
byteCount whole = foldlChunks (\n (S.Text slice) -> n + size slice) 0 whole

-- | Cuts between two characters, without counting those before. It evaluates all the chunks up to there.
splitAtByte :: Int -> Text -> (Text, Text)
splitAtByte !n whole = case whole of
  Chunk piece@(S.Text slice@(Slice bytes from to)) rest
    | n >= size slice -> case splitAtByte (n - size slice) rest of (!front, back) -> (Chunk piece front, back)
    | n > 0 -> (Chunk (S.Text (Slice bytes from (from + n))) Empty, Chunk (S.Text (Slice bytes (from + n) to)) rest)
  _ -> (Empty, whole)

instance PrintfArg Text where
  formatArg whole = formatArg (characters whole)
