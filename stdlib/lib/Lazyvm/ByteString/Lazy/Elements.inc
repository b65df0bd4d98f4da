-- The operations on the elements of a lazy ByteString, as bytes or as characters.

import qualified Data.List as List
import Lazyvm.ByteString.Lazy.Common
import Lazyvm.ByteString.Lazy.Search
import Lazyvm.ByteString.Lazy.Type
import Lazyvm.Packed.Prelude

#define PACKED ByteString
#define ITERATE_FROM f x
#include "../../Packed/Lazy/Elements.inc"

infixr 5 `cons`, `cons'`
infixl 5 `snoc`

-- | Joins the element to the first chunk if that is short.
cons' :: ELEMENT -> ByteString -> ByteString
cons' x (Chunk piece rest) | S.length piece < 16 = Chunk (S.cons x piece) rest
cons' x whole = cons x whole

replicate :: Int64 -> ELEMENT -> ByteString
replicate n x
  | n <= 4096 = fromStrict (S.replicate (fromIntegral n) x)
  | otherwise = take n (cycle (fromStrict (S.replicate 4096 x)))

split :: ELEMENT -> ByteString -> [ByteString]
split x whole = if null whole then [] else fields True (toByte x) whole

splitWith :: (ELEMENT -> Bool) -> ByteString -> [ByteString]
splitWith test whole = if null whole then [] else go whole
  where go text = case break test text of (piece, rest) -> piece : if null rest then [] else go (tail rest)
{-# INLINE splitWith #-}

notElem :: ELEMENT -> ByteString -> Bool
notElem x whole = not (elem x whole)

count :: ELEMENT -> ByteString -> Int64
count x whole = foldlChunks (\n piece -> n + fromIntegral (S.count x piece)) 0 whole

elemIndex :: ELEMENT -> ByteString -> Maybe Int64
elemIndex x whole = firstPosition (S.elemIndex x) whole

elemIndices :: ELEMENT -> ByteString -> [Int64]
elemIndices x whole = positionsBy (S.elemIndices x) whole

findIndex :: (ELEMENT -> Bool) -> ByteString -> Maybe Int64
findIndex test whole = firstPosition (S.findIndex test) whole

findIndices :: (ELEMENT -> Bool) -> ByteString -> [Int64]
findIndices test whole = positionsBy (S.findIndices test) whole

zipWith :: (ELEMENT -> ELEMENT -> a) -> ByteString -> ByteString -> [a]
zipWith f x y = List.zipWith f (unpack x) (unpack y)

elemIndexEnd :: ELEMENT -> ByteString -> Maybe Int64
elemIndexEnd x whole = findIndexEnd (== x) whole

findIndexEnd :: (ELEMENT -> Bool) -> ByteString -> Maybe Int64
findIndexEnd test whole = List.foldl' (\_ at -> Just at) Nothing (findIndices test whole)

unzip :: [(ELEMENT, ELEMENT)] -> (ByteString, ByteString)
unzip pairs = (pack (fmap fst pairs), pack (fmap snd pairs))

indexMaybe, (!?) :: ByteString -> Int64 -> Maybe ELEMENT
indexMaybe whole n = if n < 0 then Nothing else fmap fst (uncons (drop n whole))
whole !? n = indexMaybe whole n

foldr' :: (ELEMENT -> a -> a) -> a -> ByteString -> a
foldr' f z whole = List.foldl' (S.foldr' f) z (List.reverse (toChunks whole))
{-# INLINE foldr' #-}

foldr1' :: (ELEMENT -> ELEMENT -> ELEMENT) -> ByteString -> ELEMENT
foldr1' f whole = maybe (failEmpty "foldr1'") (\(rest, x) -> foldr' f x rest) (unsnoc whole)

spanEnd, breakEnd :: (ELEMENT -> Bool) -> ByteString -> (ByteString, ByteString)
spanEnd test whole = (dropWhileEnd test whole, takeWhileEnd test whole)
breakEnd test whole = spanEnd (not . test) whole

packZipWith :: (ELEMENT -> ELEMENT -> ELEMENT) -> ByteString -> ByteString -> ByteString
packZipWith f first second = go first second
  where
    go (Chunk x xs) (Chunk y ys) = let { !piece = S.packZipWith f x y; !n = S.length piece }
      in Chunk piece (go (chunk (S.drop n x) xs) (chunk (S.drop n y) ys))
    go _ _ = Empty
{-# INLINE packZipWith #-}
