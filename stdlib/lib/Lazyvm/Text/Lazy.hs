{-# LANGUAGE BangPatterns, CPP #-}
-- | The type of lazy texts. No character is divided between chunks.
module Lazyvm.Text.Lazy where

import qualified Data.Text as S
import Lazyvm.Packed.Utf8 (generateSome)
import qualified Lazyvm.Text.Type as S (Text (..))
import Text.Printf (PrintfArg (..))
#define PACKED Text
#define HOME "Data.Text.Lazy"
#define EMPTY "empty input"
#include "../Packed/Lazy/Type.inc"

instance PrintfArg Text where
  formatArg whole = formatArg (foldrChunks (\piece rest -> S.unpack piece ++ rest) [] whole)
