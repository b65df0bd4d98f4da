-- The operations on the elements of a strict ByteString, as bytes or as characters.

import Lazyvm.ByteString.Common
import Lazyvm.ByteString.Type
import Lazyvm.Packed.Prelude
import System.IO (Handle, stdout)

#define PACKED ByteString
#include "../Packed/Elements.inc"

infixr 5 `cons`
infixl 5 `snoc`

replicate :: Int -> ELEMENT -> ByteString
replicate n x = if n <= 0 then empty else ByteString (repeatByte n (toByte x))

unfoldrN :: Int -> (a -> Maybe (ELEMENT, a)) -> a -> (ByteString, Maybe a)
unfoldrN limit next seed = runST (allocate (max 0 limit) >>= \bytes ->
  let go !i state
        | i >= limit = return (VIEW(bytes, 0, i), Just state)
        | otherwise = case next state of
            Nothing -> return (VIEW(bytes, 0, i), Nothing)
            Just (x, later) -> putElement bytes i x >> go (i + 1) later
  in go 0 seed)
{-# INLINE unfoldrN #-}

-- | Starts from the end, so a lazy step need not visit every byte.
foldl :: (a -> ELEMENT -> a) -> a -> ByteString -> a
foldl f z (ByteString slice) = foldBack (\x acc -> f acc x) z slice
{-# INLINE foldl #-}

foldr' :: (ELEMENT -> a -> a) -> a -> ByteString -> a
foldr' f z (ByteString slice) = foldBack' (\acc x -> f x acc) z slice
{-# INLINE foldr' #-}

foldr1' :: (ELEMENT -> ELEMENT -> ELEMENT) -> ByteString -> ELEMENT
foldr1' f whole = maybe (failEmpty "foldr1") (\(rest, x) -> foldr' f x rest) (unsnoc whole)

scanr :: (ELEMENT -> ELEMENT -> ELEMENT) -> ELEMENT -> ByteString -> ByteString
scanr f z VIEW(source, from, to) = ByteString (create (to - from + 1) (\bytes ->
  let go !acc j = putElement bytes (j - from) acc >> if j <= from then return () else backwards source j (\x -> go (f x acc))
  in go z to))
{-# INLINE scanr #-}

mapAccumR :: (a -> ELEMENT -> (a, ELEMENT)) -> a -> ByteString -> (a, ByteString)
mapAccumR f z VIEW(source, from, to) = runST (allocate (to - from) >>= \bytes ->
  let go !acc j
        | j <= from = return (acc, VIEW(bytes, 0, (to - from)))
        | otherwise = backwards source j (\x i -> case f acc x of (next, y) -> putElement bytes (i - from) y >> go next i)
  in go z to)
{-# INLINE mapAccumR #-}

spanEnd, breakEnd :: (ELEMENT -> Bool) -> ByteString -> (ByteString, ByteString)
spanEnd test whole@VIEW(bytes, from, to) = cutAt (skipBack test bytes from to) whole
breakEnd test whole = spanEnd (not . test) whole
{-# INLINE spanEnd #-}

split :: ELEMENT -> ByteString -> [ByteString]
split x VIEW(bytes, from, to) = if from >= to then [] else go from
  where go i = let !end = fieldEnd (toByte x) bytes i to in VIEW(bytes, i, end) : if end >= to then [] else go (end + 1)

splitWith :: (ELEMENT -> Bool) -> ByteString -> [ByteString]
splitWith test whole = if null whole then [] else go whole
  where go text = case break test text of (piece, rest) -> piece : if null rest then [] else go (tail rest)
{-# INLINE splitWith #-}

elem, notElem :: ELEMENT -> ByteString -> Bool
elem x VIEW(bytes, from, to) = nextByte (toByte x) bytes from to < to
notElem x whole = not (elem x whole)

elemIndex, elemIndexEnd :: ELEMENT -> ByteString -> Maybe Int
elemIndex x VIEW(bytes, from, to) =
  let !at = nextByte (toByte x) bytes from to in if at >= to then Nothing else Just (at - from)
elemIndexEnd x VIEW(bytes, from, to) =
  let !at = findLastByte bytes from (to - from) (toByte x) in if at < 0 then Nothing else Just (at - from)
{-# INLINE elemIndex #-}

elemIndices :: ELEMENT -> ByteString -> [Int]
elemIndices x VIEW(bytes, from, to) = go from
  where go i = let !at = fieldEnd (toByte x) bytes i to in if at >= to then [] else at - from : go (at + 1)

findIndexEnd :: (ELEMENT -> Bool) -> ByteString -> Maybe Int
findIndexEnd test whole = case length (dropWhileEnd (not . test) whole) of
  0 -> Nothing
  n -> Just (n - 1)

indexMaybe, (!?) :: ByteString -> Int -> Maybe ELEMENT
indexMaybe VIEW(bytes, from, to) n = if n >= 0 && n < to - from then Just $! elementAt bytes (from + n) else Nothing
whole !? n = indexMaybe whole n
{-# INLINE indexMaybe #-}

findIndices :: (ELEMENT -> Bool) -> ByteString -> [Int]
findIndices test VIEW(bytes, from, to) = [i - from | i <- [from .. to - 1], test (elementAt bytes i)]
{-# INLINE findIndices #-}

count :: ELEMENT -> ByteString -> Int
count x VIEW(bytes, from, to) = countByte bytes from (to - from) (toByte x)

zipWith :: (ELEMENT -> ELEMENT -> a) -> ByteString -> ByteString -> [a]
zipWith f VIEW(x, i, iEnd) VIEW(y, j, jEnd) =
  [f a b | k <- [0 .. min (iEnd - i) (jEnd - j) - 1], let !a = elementAt x (i + k), let !b = elementAt y (j + k)]
{-# INLINE zipWith #-}

packZipWith :: (ELEMENT -> ELEMENT -> ELEMENT) -> ByteString -> ByteString -> ByteString
packZipWith f VIEW(x, i, iEnd) VIEW(y, j, jEnd) = let !n = min (iEnd - i) (jEnd - j) in ByteString (create n (\bytes ->
  let go k = if k >= n then return () else (putElement bytes k $! f (elementAt x (i + k)) (elementAt y (j + k))) >> go (k + 1)
  in go 0))
{-# INLINE packZipWith #-}

unzip :: [(ELEMENT, ELEMENT)] -> (ByteString, ByteString)
unzip pairs = (pack (fmap fst pairs), pack (fmap snd pairs))

hPutStrLn :: Handle -> ByteString -> IO ()
hPutStrLn h text = let newline = fromByte 10 in
  if length text < 1024 then hPut h (snoc text newline) else hPut h text >> hPut h (singleton newline)

putStrLn :: ByteString -> IO ()
putStrLn text = hPutStrLn stdout text
