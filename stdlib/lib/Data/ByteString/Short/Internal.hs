{-# LANGUAGE BangPatterns, MagicHash, NoImplicitPrelude, TypeFamilies #-}
-- | Byte strings that are a whole block, and so take less room and keep nothing else alive.
-- Viewing one as a @ByteString@ copies nothing, so each operation is that of Data.ByteString.
module Data.ByteString.Short.Internal
  ( ShortByteString (..), unsafeIndex, createFromPtr, copyToPtr
  , singleton, unpack, null, length, head, last, tail, init, reverse, cons, snoc, append, map, replicate, take
  , drop, splitAt, takeWhile, takeWhileEnd, dropWhile, dropWhileEnd, filter, span, spanEnd, break, breakEnd
  , partition, split, splitWith, stripPrefix, stripSuffix, isPrefixOf, isSuffixOf, isInfixOf, breakSubstring
  , all, any, elem, find, index, count, elemIndex, elemIndices, findIndex, findIndices, foldl1, foldl1', foldr1
  , foldr1', empty, pack, concat, intercalate, uncons, unsnoc, takeEnd, dropEnd, indexMaybe, (!?), foldl
  , foldl', foldr, foldr', unfoldr, unfoldrN, isValidUtf8, toShort, fromShort, packCString, packCStringLen
  , useAsCString, useAsCStringLen
  ) where

import Control.DeepSeq (NFData (..))
import qualified Data.ByteString as B
import Data.ByteString.Unsafe (unsafeUseAsCString)
import Data.String (IsString (..))
import Foreign.C.String (CString, CStringLen)
import Lazyvm.Base (unsafeCoerce)
import Lazyvm.ByteString.Type (ByteString (..))
import Lazyvm.Data (Data (..), described, onlyConstr)
import Lazyvm.Foreign.Pointer (Ptr, castPtr, copyRange, plusPtr)
import qualified Lazyvm.IsList as List
import Lazyvm.Packed.Prelude
import Lazyvm.Packed.Word8 (elementAt)
import Lazyvm.Unboxed (ByteArray#)

infixr 5 `cons`
infixl 5 `snoc`

data ShortByteString = SBS !ByteArray#

fromShort :: ShortByteString -> ByteString
fromShort (SBS array) = let bytes = unsafeCoerce array in ByteString (Slice bytes 0 (bytesLength bytes))
{-# INLINE fromShort #-}

-- | 'toShort' always copies, and 'fit' only if the string is not all of its block.
toShort, fit :: ByteString -> ShortByteString
toShort (ByteString slice) = case joinSlices slice noBytes of Slice bytes _ _ -> SBS (unsafeCoerce bytes)
fit whole@(ByteString slice@(Slice bytes _ _)) =
  if size slice == bytesLength bytes then SBS (unsafeCoerce bytes) else toShort whole

fitBoth :: (ByteString, ByteString) -> (ShortByteString, ShortByteString)
fitBoth (front, back) = (fit front, fit back)

instance Eq ShortByteString where
  s == t = fromShort s == fromShort t

instance Ord ShortByteString where
  compare s t = compare (fromShort s) (fromShort t)

instance Show ShortByteString where
  showsPrec d s = showsPrec d (fromShort s)

instance Read ShortByteString where
  readsPrec d input = [(fit whole, rest) | (whole, rest) <- readsPrec d input]

instance IsString ShortByteString where
  fromString text = fit (fromString text)

instance Semigroup ShortByteString where
  s <> t = append s t

instance Monoid ShortByteString where
  mempty = empty
  mconcat = concat

instance NFData ShortByteString where
  rnf !_ = ()

instance List.IsList ShortByteString where
  type Item ShortByteString = Word8
  fromList = pack
  toList = unpack

instance Data ShortByteString where
  gfoldl step start s = start pack `step` unpack s
  gunfold step start _ = step (start pack)
  toConstr = onlyConstr
  dataTypeOf = described "Data.ByteString.Short.ShortByteString" [("pack", [], False)]

empty :: ShortByteString
empty = fit B.empty

pack :: [Word8] -> ShortByteString
pack values = fit (B.pack values)

singleton :: Word8 -> ShortByteString
singleton byte = fit (B.singleton byte)

unpack :: ShortByteString -> [Word8]
unpack s = B.unpack (fromShort s)

null :: ShortByteString -> Bool
null s = B.null (fromShort s)

length :: ShortByteString -> Int
length s = B.length (fromShort s)

head, last :: ShortByteString -> Word8
head s = B.head (fromShort s)
last s = B.last (fromShort s)

tail, init, reverse :: ShortByteString -> ShortByteString
tail s = fit (B.tail (fromShort s))
init s = fit (B.init (fromShort s))
reverse s = fit (B.reverse (fromShort s))

cons :: Word8 -> ShortByteString -> ShortByteString
cons byte s = fit (B.cons byte (fromShort s))

snoc :: ShortByteString -> Word8 -> ShortByteString
snoc s byte = fit (B.snoc (fromShort s) byte)

append :: ShortByteString -> ShortByteString -> ShortByteString
append s t = fit (B.append (fromShort s) (fromShort t))

map :: (Word8 -> Word8) -> ShortByteString -> ShortByteString
map f s = fit (B.map f (fromShort s))

replicate :: Int -> Word8 -> ShortByteString
replicate n byte = fit (B.replicate n byte)

take, drop :: Int -> ShortByteString -> ShortByteString
take n s = fit (B.take n (fromShort s))
drop n s = fit (B.drop n (fromShort s))

splitAt :: Int -> ShortByteString -> (ShortByteString, ShortByteString)
splitAt n s = fitBoth (B.splitAt n (fromShort s))

takeWhile, takeWhileEnd, dropWhile, dropWhileEnd, filter :: (Word8 -> Bool) -> ShortByteString -> ShortByteString
takeWhile test s = fit (B.takeWhile test (fromShort s))
takeWhileEnd test s = fit (B.takeWhileEnd test (fromShort s))
dropWhile test s = fit (B.dropWhile test (fromShort s))
dropWhileEnd test s = fit (B.dropWhileEnd test (fromShort s))
filter test s = fit (B.filter test (fromShort s))

span, spanEnd, break, breakEnd, partition :: (Word8 -> Bool) -> ShortByteString -> (ShortByteString, ShortByteString)
span test s = fitBoth (B.span test (fromShort s))
spanEnd test s = fitBoth (B.spanEnd test (fromShort s))
break test s = fitBoth (B.break test (fromShort s))
breakEnd test s = fitBoth (B.breakEnd test (fromShort s))
partition test s = fitBoth (B.partition test (fromShort s))

split :: Word8 -> ShortByteString -> [ShortByteString]
split byte s = fmap fit (B.split byte (fromShort s))

splitWith :: (Word8 -> Bool) -> ShortByteString -> [ShortByteString]
splitWith test s = fmap fit (B.splitWith test (fromShort s))

stripPrefix, stripSuffix :: ShortByteString -> ShortByteString -> Maybe ShortByteString
stripPrefix s t = fit <$> B.stripPrefix (fromShort s) (fromShort t)
stripSuffix s t = fit <$> B.stripSuffix (fromShort s) (fromShort t)

isPrefixOf, isSuffixOf, isInfixOf :: ShortByteString -> ShortByteString -> Bool
isPrefixOf s t = B.isPrefixOf (fromShort s) (fromShort t)
isSuffixOf s t = B.isSuffixOf (fromShort s) (fromShort t)
isInfixOf s t = B.isInfixOf (fromShort s) (fromShort t)

breakSubstring :: ShortByteString -> ShortByteString -> (ShortByteString, ShortByteString)
breakSubstring s t = fitBoth (B.breakSubstring (fromShort s) (fromShort t))

all, any :: (Word8 -> Bool) -> ShortByteString -> Bool
all test s = B.all test (fromShort s)
any test s = B.any test (fromShort s)

elem :: Word8 -> ShortByteString -> Bool
elem byte s = B.elem byte (fromShort s)

find :: (Word8 -> Bool) -> ShortByteString -> Maybe Word8
find test s = B.find test (fromShort s)

index :: ShortByteString -> Int -> Word8
index s n = B.index (fromShort s) n

count :: Word8 -> ShortByteString -> Int
count byte s = B.count byte (fromShort s)

elemIndex :: Word8 -> ShortByteString -> Maybe Int
elemIndex byte s = B.elemIndex byte (fromShort s)

elemIndices :: Word8 -> ShortByteString -> [Int]
elemIndices byte s = B.elemIndices byte (fromShort s)

findIndex :: (Word8 -> Bool) -> ShortByteString -> Maybe Int
findIndex test s = B.findIndex test (fromShort s)

findIndices :: (Word8 -> Bool) -> ShortByteString -> [Int]
findIndices test s = B.findIndices test (fromShort s)

foldl1, foldl1', foldr1, foldr1' :: (Word8 -> Word8 -> Word8) -> ShortByteString -> Word8
foldl1 f s = B.foldl1 f (fromShort s)
foldl1' f s = B.foldl1' f (fromShort s)
foldr1 f s = B.foldr1 f (fromShort s)
foldr1' f s = B.foldr1' f (fromShort s)

concat :: [ShortByteString] -> ShortByteString
concat pieces = fit (B.concat (fmap fromShort pieces))

intercalate :: ShortByteString -> [ShortByteString] -> ShortByteString
intercalate between pieces = fit (B.intercalate (fromShort between) (fmap fromShort pieces))

uncons :: ShortByteString -> Maybe (Word8, ShortByteString)
uncons s = if null s then Nothing else Just (head s, tail s)

unsnoc :: ShortByteString -> Maybe (ShortByteString, Word8)
unsnoc s = if null s then Nothing else Just (init s, last s)

takeEnd, dropEnd :: Int -> ShortByteString -> ShortByteString
takeEnd n s = fit (B.takeEnd n (fromShort s))
dropEnd n s = fit (B.dropEnd n (fromShort s))

unsafeIndex :: ShortByteString -> Int -> Word8
unsafeIndex (SBS array) n = elementAt (unsafeCoerce array) n

indexMaybe, (!?) :: ShortByteString -> Int -> Maybe Word8
indexMaybe s n = if n >= 0 && n < length s then Just $! unsafeIndex s n else Nothing
s !? n = indexMaybe s n

foldl, foldl' :: (a -> Word8 -> a) -> a -> ShortByteString -> a
foldl f z s = B.foldl f z (fromShort s)
foldl' f z s = B.foldl' f z (fromShort s)

foldr, foldr' :: (Word8 -> a -> a) -> a -> ShortByteString -> a
foldr f z s = B.foldr f z (fromShort s)
foldr' f z s = B.foldr' f z (fromShort s)

unfoldr :: (a -> Maybe (Word8, a)) -> a -> ShortByteString
unfoldr next seed = fit (B.unfoldr next seed)

unfoldrN :: Int -> (a -> Maybe (Word8, a)) -> a -> (ShortByteString, Maybe a)
unfoldrN limit next seed = case B.unfoldrN limit next seed of (made, rest) -> (fit made, rest)

isValidUtf8 :: ShortByteString -> Bool
isValidUtf8 s = B.isValidUtf8 (fromShort s)

-- Pointers

packCString :: CString -> IO ShortByteString
packCString p = fit <$> B.packCString p

packCStringLen :: CStringLen -> IO ShortByteString
packCStringLen range = fit <$> B.packCStringLen range

useAsCString :: ShortByteString -> (CString -> IO a) -> IO a
useAsCString s = B.useAsCString (fromShort s)

useAsCStringLen :: ShortByteString -> (CStringLen -> IO a) -> IO a
useAsCStringLen s = B.useAsCStringLen (fromShort s)

createFromPtr :: Ptr a -> Int -> IO ShortByteString
createFromPtr p n = packCStringLen (castPtr p, n)

copyToPtr :: ShortByteString -> Int -> Ptr a -> Int -> IO ()
copyToPtr s offset target n = unsafeUseAsCString (fromShort s) (\p -> copyRange target (plusPtr p offset) n)
