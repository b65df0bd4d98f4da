-- The operations on a strict packed string that take or give elements, of type ELEMENT.
-- See Note [Packed strings].

#define VIEW(bytes, from, to) (PACKED (Slice bytes from to))

singleton :: ELEMENT -> PACKED
singleton x = PACKED (singleSlice x)

pack :: [ELEMENT] -> PACKED
pack xs = PACKED (packSlice xs)

unpack :: PACKED -> [ELEMENT]
unpack (PACKED slice) = unpackSlice slice
{-# INLINE unpack #-}

cons :: ELEMENT -> PACKED -> PACKED
cons x (PACKED slice) = PACKED (singleSlice x <> slice)

snoc :: PACKED -> ELEMENT -> PACKED
snoc (PACKED slice) x = PACKED (slice <> singleSlice x)

head, last :: PACKED -> ELEMENT
head VIEW(bytes, from, to) = if from >= to then failEmpty "head" else elementAt bytes from
last VIEW(bytes, from, to) = if from >= to then failEmpty "last" else elementAt bytes (previous bytes to)
{-# INLINE head #-}
{-# INLINE last #-}

index :: PACKED -> Int -> ELEMENT
index whole@VIEW(bytes, from, to) n =
  let !at = advance n bytes from to in if n < 0 || at >= to then failIndex n (length whole) else elementAt bytes at
{-# INLINE index #-}

uncons :: PACKED -> Maybe (ELEMENT, PACKED)
uncons VIEW(bytes, from, to)
  | from >= to = Nothing
  | otherwise = forwards bytes from (\x next -> let !rest = VIEW(bytes, next, to) in Just (x, rest))
{-# INLINE uncons #-}

unsnoc :: PACKED -> Maybe (PACKED, ELEMENT)
unsnoc VIEW(bytes, from, to)
  | from >= to = Nothing
  | otherwise = backwards bytes to (\x at -> Just (VIEW(bytes, from, at), x))
{-# INLINE unsnoc #-}

-- Making new strings

map :: (ELEMENT -> ELEMENT) -> PACKED -> PACKED
map f (PACKED slice) = PACKED (mapSlice f slice)
{-# INLINE map #-}

filter :: (ELEMENT -> Bool) -> PACKED -> PACKED
filter keep (PACKED slice) = PACKED (selectSlice keep id slice)
{-# INLINE filter #-}

partition :: (ELEMENT -> Bool) -> PACKED -> (PACKED, PACKED)
partition keep whole = (filter keep whole, filter (not . keep) whole)

intersperse :: ELEMENT -> PACKED -> PACKED
intersperse between whole@VIEW(bytes, from, to)
  | from >= to || from + widthAt bytes from >= to = whole
  | otherwise = PACKED (intersperseSlice between (Slice bytes from to))

concatMap :: (ELEMENT -> PACKED) -> PACKED -> PACKED
concatMap f whole = concat (foldr (\x rest -> f x : rest) [] whole)

unfoldr :: (a -> Maybe (ELEMENT, a)) -> a -> PACKED
unfoldr next seed = PACKED (generate 24 next seed)
{-# INLINE unfoldr #-}

scanl :: (ELEMENT -> ELEMENT -> ELEMENT) -> ELEMENT -> PACKED -> PACKED
scanl f z (PACKED slice) = PACKED (scanSlice f z slice)
{-# INLINE scanl #-}

scanl1, scanr1 :: (ELEMENT -> ELEMENT -> ELEMENT) -> PACKED -> PACKED
scanl1 f whole = maybe empty (\(x, rest) -> scanl f x rest) (uncons whole)
scanr1 f whole = maybe empty (\(rest, x) -> scanr f x rest) (unsnoc whole)

mapAccumL :: (a -> ELEMENT -> (a, ELEMENT)) -> a -> PACKED -> (a, PACKED)
mapAccumL f z VIEW(source, from, to) = runST (allocate (to - from) >>= \first -> checkRange source from to (go z first 0 from))
  where
    go !acc !bytes !used !i
      | i >= to = return (acc, VIEW(bytes, 0, used))
      | otherwise = forwards source i $ \x after -> case f acc x of
          (next, y) -> ifWider bytes used (widthOf y) (\roomy ->
            putElement roomy used y >> go next roomy (used + widthOf y) after)
{-# INLINE mapAccumL #-}

-- Folds

foldl' :: (a -> ELEMENT -> a) -> a -> PACKED -> a
foldl' f z (PACKED slice) = foldlSlice' f z slice
{-# INLINE foldl' #-}

foldr :: (ELEMENT -> a -> a) -> a -> PACKED -> a
foldr f z (PACKED slice) = foldrSlice f z slice
{-# INLINE foldr #-}

foldl1, foldl1', foldr1 :: (ELEMENT -> ELEMENT -> ELEMENT) -> PACKED -> ELEMENT
foldl1 f whole = maybe (failEmpty "foldl1") (\(x, rest) -> foldl f x rest) (uncons whole)
foldl1' f whole = maybe (failEmpty "foldl1'") (\(x, rest) -> foldl' f x rest) (uncons whole)
foldr1 f whole = maybe (failEmpty "foldr1") (\(rest, x) -> foldr f x rest) (unsnoc whole)

maximum, minimum :: PACKED -> ELEMENT
maximum whole = if null whole then failEmpty "maximum" else foldl' max minBound whole
minimum whole = if null whole then failEmpty "minimum" else foldl' min maxBound whole

any, all :: (ELEMENT -> Bool) -> PACKED -> Bool
any test whole = not (all (not . test) whole)
all test VIEW(bytes, from, to) = skip test bytes from to >= to
{-# INLINE any #-}
{-# INLINE all #-}

zip :: PACKED -> PACKED -> [(ELEMENT, ELEMENT)]
zip x y = case (uncons x, uncons y) of
  (Just (a, xs), Just (b, ys)) -> (a, b) : zip xs ys
  _ -> []

-- Searching and cutting

find :: (ELEMENT -> Bool) -> PACKED -> Maybe ELEMENT
find test whole = fmap fst (uncons (dropWhile (not . test) whole))
{-# INLINE find #-}

findIndex :: (ELEMENT -> Bool) -> PACKED -> Maybe Int
findIndex test VIEW(bytes, from, to) =
  let !at = skip (not . test) bytes from to in if at >= to then Nothing else Just $! countElements bytes from at
{-# INLINE findIndex #-}

takeWhile, dropWhile, takeWhileEnd, dropWhileEnd :: (ELEMENT -> Bool) -> PACKED -> PACKED
takeWhile test VIEW(bytes, from, to) = VIEW(bytes, from, (skip test bytes from to))
dropWhile test VIEW(bytes, from, to) = VIEW(bytes, (skip test bytes from to), to)
takeWhileEnd test VIEW(bytes, from, to) = VIEW(bytes, (skipBack test bytes from to), to)
dropWhileEnd test VIEW(bytes, from, to) = VIEW(bytes, from, (skipBack test bytes from to))
{-# INLINE takeWhile #-}
{-# INLINE dropWhile #-}
{-# INLINE takeWhileEnd #-}
{-# INLINE dropWhileEnd #-}

span, break :: (ELEMENT -> Bool) -> PACKED -> (PACKED, PACKED)
span test whole@VIEW(bytes, from, to) = cutAt (skip test bytes from to) whole
break test whole = span (not . test) whole
{-# INLINE span #-}
{-# INLINE break #-}

groupBy :: (ELEMENT -> ELEMENT -> Bool) -> PACKED -> [PACKED]
groupBy alike whole@VIEW(bytes, from, to)
  | from >= to = []
  | otherwise = case cutAt (skip (alike (elementAt bytes from)) bytes (from + widthAt bytes from) to) whole of
      (run, rest) -> run : groupBy alike rest
