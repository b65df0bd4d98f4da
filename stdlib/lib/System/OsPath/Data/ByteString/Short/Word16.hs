{-# LANGUAGE NoImplicitPrelude #-}
-- | Short byte strings as little-endian units of 16 bits. Positions count units, but 'length' counts bytes.
module System.OsPath.Data.ByteString.Short.Word16
  ( ShortByteString (..), append, concat, empty, fromShort, toShort, intercalate, isPrefixOf, isSuffixOf, length, null
  , stripPrefix, stripSuffix, module System.OsPath.Data.ByteString.Short.Word16
  ) where

import Data.Bifunctor (bimap)
import Data.ByteString.Short
  ( ShortByteString (..), append, concat, empty, fromShort, intercalate, isPrefixOf, isSuffixOf, length, null
  , stripPrefix, stripSuffix, toShort )
import qualified Data.ByteString.Short as Bytes
import qualified Data.List as List
import Data.Word (Word16)
import Foreign.Marshal.Array
import Foreign.Ptr (Ptr)
import Lazyvm.Packed.Prelude

infixr 5 `cons`
infixl 5 `snoc`

numWord16 :: ShortByteString -> Int
numWord16 s = length s `quot` 2

pack :: [Word16] -> ShortByteString
pack values = Bytes.pack (List.concatMap (\unit -> [fromIntegral unit, fromIntegral (unit `quot` 256)]) values)

unpack :: ShortByteString -> [Word16]
unpack s
  | odd (length s) = errorWithoutStackTrace ("Uneven number of bytes: " ++ show (length s) ++ ". This is not a Word16 bytestream.")
  | otherwise = fmap (index s) [0 .. numWord16 s - 1]

index :: ShortByteString -> Int -> Word16
index s n = fromIntegral (Bytes.index s (2 * n)) + 256 * fromIntegral (Bytes.index s (2 * n + 1))

indexMaybe, (!?) :: ShortByteString -> Int -> Maybe Word16
indexMaybe s n = if n >= 0 && n < numWord16 s then Just $! index s n else Nothing
(!?) = indexMaybe

singleton :: Word16 -> ShortByteString
singleton unit = pack [unit]

cons :: Word16 -> ShortByteString -> ShortByteString
cons unit s = singleton unit <> s

snoc :: ShortByteString -> Word16 -> ShortByteString
snoc s unit = s <> singleton unit

replicate :: Int -> Word16 -> ShortByteString
replicate n = pack . List.replicate n

unfoldr :: (a -> Maybe (Word16, a)) -> a -> ShortByteString
unfoldr next = pack . List.unfoldr next

unfoldrN :: Int -> (a -> Maybe (Word16, a)) -> a -> (ShortByteString, Maybe a)
unfoldrN limit next = go limit []
  where
    go n made seed
      | n <= 0 = (pack (List.reverse made), Just seed)
      | otherwise = maybe (pack (List.reverse made), Nothing) (\(unit, later) -> go (n - 1) (unit : made) later) (next seed)

-- Ends

head, last :: ShortByteString -> Word16
head s = index s 0
last s = index s (numWord16 s - 1)

tail, init, reverse :: ShortByteString -> ShortByteString
tail = Bytes.tail . Bytes.tail
init = Bytes.init . Bytes.init
reverse = pack . List.reverse . unpack

uncons :: ShortByteString -> Maybe (Word16, ShortByteString)
uncons s = if null s then Nothing else Just (head s, tail s)

uncons2 :: ShortByteString -> Maybe (Word16, Word16, ShortByteString)
uncons2 s = if numWord16 s < 2 then Nothing else Just (head s, index s 1, drop 2 s)

unsnoc :: ShortByteString -> Maybe (ShortByteString, Word16)
unsnoc s = if null s then Nothing else Just (init s, last s)

-- Cutting

take, drop, takeEnd, dropEnd :: Int -> ShortByteString -> ShortByteString
take n s = Bytes.take (2 * max 0 (min n (length s))) s
drop n s = Bytes.drop (2 * max 0 (min n (length s))) s
takeEnd n s = drop (numWord16 s - max 0 n) s
dropEnd n s = take (numWord16 s - max 0 n) s

splitAt :: Int -> ShortByteString -> (ShortByteString, ShortByteString)
splitAt n s = (take n s, drop n s)

span, break, spanEnd, breakEnd, partition :: (Word16 -> Bool) -> ShortByteString -> (ShortByteString, ShortByteString)
span test = bimap pack pack . List.span test . unpack
break test = span (not . test)
spanEnd test s = splitAt (List.length (List.dropWhileEnd test (unpack s))) s
breakEnd test = spanEnd (not . test)
partition test = bimap pack pack . List.partition test . unpack

takeWhile, dropWhile, takeWhileEnd, dropWhileEnd, filter :: (Word16 -> Bool) -> ShortByteString -> ShortByteString
takeWhile test = fst . span test
dropWhile test = snd . span test
takeWhileEnd test = snd . spanEnd test
dropWhileEnd test = fst . spanEnd test
filter test = fst . partition test

split :: Word16 -> ShortByteString -> [ShortByteString]
split unit = splitWith (== unit)

splitWith :: (Word16 -> Bool) -> ShortByteString -> [ShortByteString]
splitWith test s = if null s then [] else go (unpack s)
  where go values = case List.break test values of (piece, rest) -> pack piece : if List.null rest then [] else go (List.drop 1 rest)

breakSubstring :: ShortByteString -> ShortByteString -> (ShortByteString, ShortByteString)
breakSubstring needle s = splitAt (List.length (List.takeWhile (not . List.isPrefixOf (unpack needle)) (List.tails (unpack s)))) s

isInfixOf :: ShortByteString -> ShortByteString -> Bool
isInfixOf needle s = List.isInfixOf (unpack needle) (unpack s)

-- Over all the units

map :: (Word16 -> Word16) -> ShortByteString -> ShortByteString
map f = pack . fmap f . unpack

foldl, foldl' :: (a -> Word16 -> a) -> a -> ShortByteString -> a
foldl f z = List.foldl f z . unpack
foldl' f z = List.foldl' f z . unpack

foldr, foldr' :: (Word16 -> a -> a) -> a -> ShortByteString -> a
foldr f z = List.foldr f z . unpack
foldr' f z = foldl' (flip f) z . reverse

foldl1, foldl1', foldr1, foldr1' :: (Word16 -> Word16 -> Word16) -> ShortByteString -> Word16
foldl1 f = List.foldl1 f . unpack
foldl1' f = List.foldl1' f . unpack
foldr1 f = List.foldr1 f . unpack
foldr1' f = foldl1' (flip f) . reverse

all, any :: (Word16 -> Bool) -> ShortByteString -> Bool
all test = List.all test . unpack
any test = List.any test . unpack

elem :: Word16 -> ShortByteString -> Bool
elem unit = any (== unit)

count :: Word16 -> ShortByteString -> Int
count unit = List.length . elemIndices unit

find :: (Word16 -> Bool) -> ShortByteString -> Maybe Word16
find test = List.find test . unpack

findIndex :: (Word16 -> Bool) -> ShortByteString -> Maybe Int
findIndex test = List.findIndex test . unpack

findIndices :: (Word16 -> Bool) -> ShortByteString -> [Int]
findIndices test = List.findIndices test . unpack

elemIndex :: Word16 -> ShortByteString -> Maybe Int
elemIndex unit = findIndex (== unit)

elemIndices :: Word16 -> ShortByteString -> [Int]
elemIndices unit = findIndices (== unit)

-- Pointers

newCWString :: ShortByteString -> IO (Ptr Word16)
newCWString = newArray0 0 . unpack

packCWString :: Ptr Word16 -> IO ShortByteString
packCWString p = pack <$> peekArray0 0 p

packCWStringLen :: (Ptr Word16, Int) -> IO ShortByteString
packCWStringLen (p, n) = pack <$> peekArray n p

useAsCWString :: ShortByteString -> (Ptr Word16 -> IO a) -> IO a
useAsCWString = withArray0 0 . unpack

useAsCWStringLen :: ShortByteString -> ((Ptr Word16, Int) -> IO a) -> IO a
useAsCWStringLen s use = withArrayLen (unpack s) (\n p -> use (p, n))
