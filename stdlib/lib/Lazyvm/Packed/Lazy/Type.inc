-- A lazy packed string, as a list of the strict ones that are imported as S.
-- HOME and EMPTY are the module and the cause that a failure names. See Note [Packed strings].

import Control.DeepSeq (NFData (..))
import qualified Data.List as List
import Data.String (IsString (..))
import Lazyvm.Bytes (compareBytes)
import Lazyvm.Packed (Slice (..), failIn)

-- | No chunk is empty.
data PACKED = Empty | Chunk !S.PACKED PACKED

chunk :: S.PACKED -> PACKED -> PACKED
chunk piece rest = if S.null piece then rest else Chunk piece rest
{-# INLINE chunk #-}

foldrChunks :: (S.PACKED -> a -> a) -> a -> PACKED -> a
foldrChunks f z whole = go whole
  where
    go Empty = z
    go (Chunk piece rest) = f piece (go rest)
{-# INLINE foldrChunks #-}

foldlChunks :: (a -> S.PACKED -> a) -> a -> PACKED -> a
foldlChunks f z whole = go z whole
  where
    go !acc Empty = acc
    go acc (Chunk piece rest) = go (f acc piece) rest
{-# INLINE foldlChunks #-}

-- | Cuts at the first chunk of which the strict function leaves something.
spanChunks :: (S.PACKED -> (S.PACKED, S.PACKED)) -> PACKED -> (PACKED, PACKED)
spanChunks cut whole = go whole
  where
    go Empty = (Empty, Empty)
    go (Chunk piece rest) = case cut piece of
      (front, back) | S.null back -> let (more, left) = go rest in (Chunk piece more, left)
                    | otherwise -> let !taken = chunk front Empty in (taken, Chunk back rest)
{-# INLINE spanChunks #-}

fromSlices :: [Slice] -> PACKED
fromSlices slices = List.foldr (chunk . S.PACKED) Empty slices

-- | Chunks start small, so that a short string or the front of a long one is cheap.
packLazily :: ([a] -> S.PACKED) -> [a] -> PACKED
packLazily packStrict = go 32
  where
    go _ [] = Empty
    go n xs = Chunk (packStrict (List.take n xs)) (go (min 4096 (2 * n)) (List.drop n xs))

failEmpty :: String -> a
failEmpty caller = failIn HOME caller EMPTY

instance Eq PACKED where
  x == y = compare x y == EQ

instance Ord PACKED where
  compare Empty Empty = EQ
  compare Empty _ = LT
  compare _ Empty = GT
  compare (Chunk (S.PACKED (Slice x i iEnd)) xs) (Chunk (S.PACKED (Slice y j jEnd)) ys) =
    compare (compareBytes x i y j shared) 0
      <> compare (chunk (S.PACKED (Slice x (i + shared) iEnd)) xs) (chunk (S.PACKED (Slice y (j + shared) jEnd)) ys)
    where shared = min (iEnd - i) (jEnd - j)

instance Semigroup PACKED where
  x <> y = foldrChunks Chunk y x

instance Monoid PACKED where
  mempty = Empty
  mconcat pieces = List.foldr (<>) Empty pieces

instance Show PACKED where
  showsPrec d whole = showsPrec d (foldrChunks (\piece rest -> S.unpack piece ++ rest) [] whole)

instance Read PACKED where
  readsPrec d input = [(fromString text, rest) | (text, rest) <- readsPrec d input]

instance IsString PACKED where
  fromString text = packLazily S.pack text

instance NFData PACKED where
  rnf whole = foldlChunks const () whole
