-- A lazy packed string, as a list of the strict ones that are imported as S.
-- HOME and EMPTY are the module and the cause that a failure names. See Note [Packed strings].

import Control.DeepSeq (NFData (..))
import qualified Data.List as List
import Data.String (IsString (..))
import Lazyvm.Bytes (compareAlike)
import Lazyvm.Packed (Slice (..), create, failIn, fieldEnd, pour, size)

-- | No chunk is empty.
data PACKED = Empty | Chunk !S.PACKED PACKED

chunk :: S.PACKED -> PACKED -> PACKED
chunk piece@(S.PACKED (Slice _ from to)) rest = if from >= to then rest else Chunk piece rest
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
      (front, back@(S.PACKED (Slice _ from to)))
        | from >= to -> let (more, left) = go rest in (Chunk piece more, left)
        | otherwise -> let !taken = chunk front Empty in (taken, Chunk back rest)
{-# INLINE spanChunks #-}

fromSlices :: [Slice] -> PACKED
fromSlices slices = List.foldr (chunk . S.PACKED) Empty slices

fromStrict :: S.PACKED -> PACKED
fromStrict piece = chunk piece Empty

toStrict :: PACKED -> S.PACKED
toStrict Empty = mempty
toStrict (Chunk only Empty) = only
toStrict whole = S.PACKED (create (foldlChunks (\n (S.PACKED slice) -> n + size slice) 0 whole) (\bytes -> fill bytes 0 whole))
  where
    fill !_ !_ Empty = return ()
    fill bytes at (Chunk (S.PACKED slice) rest) = pour slice bytes at >> fill bytes (at + size slice) rest

-- | Chunks start small, so that a short string or the front of a long one is cheap.
unfoldLazily :: (Int -> state -> (Slice, Maybe state)) -> state -> PACKED
unfoldLazily fill start = go 32 start
  where go n state = case fill n state of (slice, later) -> chunk (S.PACKED slice) (maybe Empty (go (min 4096 (2 * n))) later)
{-# INLINE unfoldLazily #-}

-- | The fields between the places of a byte. The flag says whether an empty one may come last.
fields :: Bool -> Int -> PACKED -> [PACKED]
fields keepsLast !_ Empty = [Empty | keepsLast]
fields keepsLast byte (Chunk (S.PACKED (Slice bytes from to)) rest) = go from
  where
    go i
      | i >= to = fields keepsLast byte rest
      | end < to = let !field = chunk piece Empty in field : go (end + 1)
      | otherwise =
          let (more, others) = case fields keepsLast byte rest of { [] -> (Empty, []); x : xs -> (x, xs) }
          in Chunk piece more : others
      where
        end = fieldEnd byte bytes i to
        piece = S.PACKED (Slice bytes i end)

-- | Compares two strings until one ends, and then passes on what is left of each.
alongside :: (Int -> r) -> (PACKED -> PACKED -> r) -> PACKED -> PACKED -> r
alongside differ ended first second = go first second
  where
    go (Chunk (S.PACKED (Slice x i iEnd)) xs) (Chunk (S.PACKED (Slice y j jEnd)) ys) =
      let !shared = min (iEnd - i) (jEnd - j) in case compareAlike x i y j shared of
        0 | iEnd - i > shared -> go (Chunk (S.PACKED (Slice x (i + shared) iEnd)) xs) ys
          | jEnd - j > shared -> go xs (Chunk (S.PACKED (Slice y (j + shared) jEnd)) ys)
          | otherwise -> go xs ys
        order -> differ order
    go x y = ended x y
{-# INLINE alongside #-}

characters :: PACKED -> String
characters whole = foldrChunks (\(S.PACKED slice) rest -> unpackSlice slice ++ rest) [] whole

isEmpty :: PACKED -> Bool
isEmpty Empty = True
isEmpty _ = False

failEmpty :: String -> a
failEmpty caller = failIn HOME caller EMPTY

instance Eq PACKED where
  x == y = alongside (const False) (\a b -> isEmpty a && isEmpty b) x y

instance Ord PACKED where
  compare x y = alongside (`compare` 0) (\a b -> compare (isEmpty b) (isEmpty a)) x y

instance Semigroup PACKED where
  x <> y = foldrChunks Chunk y x

instance Monoid PACKED where
  mempty = Empty
  mconcat pieces = List.foldr (<>) Empty pieces

instance Show PACKED where
  showsPrec d whole = showsPrec d (characters whole)

instance Read PACKED where
  readsPrec d input = [(fromString text, rest) | (text, rest) <- readsPrec d input]

instance IsString PACKED where
  fromString text = unfoldLazily (generateSome List.uncons) text

instance NFData PACKED where
  rnf whole = foldlChunks const () whole
