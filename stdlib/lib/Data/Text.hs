{-# LANGUAGE BangPatterns, CPP, MagicHash, NoImplicitPrelude #-}
-- | Strict Unicode text, packed as UTF-8. See Note [Packed strings].
module Data.Text
  ( Text, module Data.Text
  , {-# YIELDING #-}, measureOff, foldr', isAscii, spanM, spanEndM, unpackCString#, unpackCStringAscii#
  ) where

import qualified Data.List as List
import Lazyvm.Base (oneShot)
import Lazyvm.Char (isSpace)
import qualified Lazyvm.Char as Char
import Lazyvm.Packed.Prelude
import Lazyvm.Packed.Utf8
import qualified Lazyvm.Text.Case as Case
import Lazyvm.Text.Measure
import Lazyvm.Text.Type
import Lazyvm.Unboxed (Addr#)
import qualified Lazyvm.Unboxed.Address as Address

#define PACKED Text
#define ELEMENT Char
#define IS_SPACE isSpace
#define SIZE Int
#include "../Lazyvm/Packed/Whole.inc"
#include "../Lazyvm/Packed/Elements.inc"
#include "../Lazyvm/Packed/Lines.inc"
#include "../Lazyvm/Text/Derived.inc"

replicate :: Int -> Text -> Text
replicate times (Text slice) = Text (repeatSlice times slice)

foldl :: (a -> Char -> a) -> a -> Text -> a
foldl f z (Text slice) = foldrSlice (\c rest -> oneShot (\acc -> rest (f acc c))) id slice z
{-# INLINE foldl #-}

foldr' :: (Char -> a -> a) -> a -> Text -> a
foldr' f z (Text slice) = foldBack' (\acc c -> f c acc) z slice
{-# INLINE foldr' #-}

isAscii :: Text -> Bool
isAscii VIEW(bytes, from, to) = isAsciiRange bytes from to

unpackCString#, unpackCStringAscii# :: Addr# -> Text
unpackCString# address = pack (Address.unpackCStringUtf8# address)
unpackCStringAscii# address = pack (Address.unpackCString# address)

scanr :: (Char -> Char -> Char) -> Char -> Text -> Text
scanr f z whole = reverse (scanl (flip f) z (reverse whole))
{-# INLINE scanr #-}

mapAccumR :: (a -> Char -> (a, Char)) -> a -> Text -> (a, Text)
mapAccumR f z whole = fmap reverse (mapAccumL f z (reverse whole))

elem :: Char -> Text -> Bool
elem c whole@VIEW(bytes, from, to) = if Char.isAscii c then nextByte (fromEnum c) bytes from to < to else any (== c) whole

breakOn :: Text -> Text -> (Text, Text)
breakOn (Text needle) whole@VIEW(bytes, from, to)
  | size needle == 0 = failEmpty "breakOn"
  | otherwise = cutAt (nextMatch needle bytes from to) whole
{-# INLINE breakOn #-}

splitOn :: Text -> Text -> [Text]
splitOn (Text needle) VIEW(bytes, from, to) = if size needle == 0 then failEmpty "splitOn" else go from
  where
    go i = let { !end = nextMatch needle bytes i to; !piece = VIEW(bytes, i, end) }
           in if end >= to then [piece] else piece : go (end + size needle)

breakOnAll :: Text -> Text -> [(Text, Text)]
breakOnAll (Text needle) whole@(Text slice)
  | size needle == 0 = failEmpty "breakOnAll"
  | otherwise = foldMatches (\at rest -> cutAt at whole : rest) [] needle slice

count :: Text -> Text -> Int
count (Text needle) (Text slice)
  | size needle == 0 = failEmpty "count"
  | otherwise = foldMatches (\_ rest !n -> rest (n + 1)) id needle slice 0

replace :: Text -> Text -> Text -> Text
replace needle new whole = if null needle then failEmpty "replace" else intercalate new (splitOn needle whole)

commonPrefixes :: Text -> Text -> Maybe (Text, Text, Text)
commonPrefixes VIEW(x, i, iEnd) VIEW(y, j, jEnd)
  | n == 0 = Nothing
  | otherwise = Just (VIEW(x, i, (i + n)), VIEW(x, (i + n), iEnd), VIEW(y, (j + n), jEnd))
  where
    !shared = sharedPrefix x i y j (min (iEnd - i) (jEnd - j))
    -- The first difference may lie inside a character.
    !n = if i + shared < iEnd then previous x (i + shared + 1) - i else shared

toUpper, toLower, toCaseFold :: Text -> Text
toUpper whole = if isAscii whole then map Char.toUpper whole else pack (unpack whole >>= Case.upper)
toLower whole = if isAscii whole then map Char.toLower whole else pack (unpack whole >>= Case.lower)
toCaseFold whole = if isAscii whole then toLower whole else pack (unpack whole >>= Case.folded)
