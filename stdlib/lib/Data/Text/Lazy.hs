{-# LANGUAGE BangPatterns, CPP, NoImplicitPrelude #-}
-- | Lazy Unicode text, as a list of strict chunks. See Note [Packed strings].
module Data.Text.Lazy
  ( Text, fromStrict, toStrict, foldrChunks, foldlChunks, module Data.Text.Lazy
  , {-# YIELDING #-}, isAscii, spanM, spanEndM
  ) where

import qualified Data.List as List
import qualified Data.Text as S
import Lazyvm.Char (isSpace)
import Lazyvm.Packed.Prelude
import Lazyvm.Packed.Utf8 (generateSome, singleSlice)
import qualified Lazyvm.Text.Case as Case
import Lazyvm.Text.Lazy
import Lazyvm.Text.Measure (passing)
import Lazyvm.Text.Type (failIndex)

#define PACKED Text
#define ELEMENT Char
#define IS_SPACE isSpace
#define SIZE Int64
#define ITERATE_FROM x
#include "../../Lazyvm/Packed/Lazy/Whole.inc"
#include "../../Lazyvm/Packed/Lazy/Elements.inc"
#include "../../Lazyvm/Packed/Lazy/Lines.inc"
#include "../../Lazyvm/Text/Derived.inc"

replicate :: Int64 -> Text -> Text
replicate times whole = if times <= 0 || null whole then Empty else whole <> replicate (times - 1) whole

splitOn :: Text -> Text -> [Text]
splitOn needle whole = if null needle then failEmpty "splitOn" else go whole
  where go text = case breakOn needle text of (piece, rest) -> piece : if null rest then [] else go (drop (length needle) rest)

replace :: Text -> Text -> Text -> Text
replace needle new whole = if null needle then failEmpty "replace" else intercalate new (splitOn needle whole)

count :: Text -> Text -> Int64
count needle whole = if null needle then failEmpty "count" else fromIntegral (List.length (splitOn needle whole) - 1)

breakOnAll :: Text -> Text -> [(Text, Text)]
breakOnAll needle whole = if null needle then failEmpty "breakOnAll" else go 0 (List.init (splitOn needle whole))
  where
    go _ [] = []
    go at (piece : rest) = let !match = at + byteCount piece in splitAtByte match whole : go (match + byteCount needle) rest

-- | Unlike the strict function, this gives 'Nothing' only for an empty text.
commonPrefixes :: Text -> Text -> Maybe (Text, Text, Text)
commonPrefixes first second = if null first || null second then Nothing else go [] first second
  where
    go shared (Chunk x xs) (Chunk y ys)
      | Just (piece, x', y') <- S.commonPrefixes x y = go (piece : shared) (chunk x' xs) (chunk y' ys)
    go shared x y = Just (fromChunks (List.reverse shared), x, y)

isInfixOf :: Text -> Text -> Bool
isInfixOf needle whole = null needle || not (null (snd (breakOn needle whole)))

-- | Looks inside each chunk, and then across its seam with the rest.
breakOn :: Text -> Text -> (Text, Text)
breakOn lazyNeedle whole = if S.null needle then failEmpty "breakOn" else go whole
  where
    needle = toStrict lazyNeedle
    overlap = S.length needle - 1
    go Empty = (Empty, Empty)
    go text@(Chunk piece rest)
      | not (S.null match) = (fromStrict before, Chunk match rest)
      | not (S.null seamMatch) = splitAt (fromIntegral (S.length piece - S.length edge + S.length seamBefore)) text
      | otherwise = let (front, back) = go rest in (Chunk piece front, back)
      where
        (before, match) = S.breakOn needle piece
        edge = S.takeEnd overlap piece
        (seamBefore, seamMatch) = S.breakOn needle (edge <> toStrict (take (fromIntegral overlap) rest))

toUpper, toLower, toCaseFold :: Text -> Text
toUpper whole = foldrChunks (Chunk . S.toUpper) Empty whole
toLower whole = foldrChunks (Chunk . S.toLower) Empty whole
toCaseFold whole = foldrChunks (Chunk . S.toCaseFold) Empty whole

isAscii :: Text -> Bool
isAscii whole = List.all S.isAscii (toChunks whole)
