-- The operations on a lazy packed string that take or give elements, of type ELEMENT.

singleton, repeat :: ELEMENT -> PACKED
singleton x = Chunk (S.singleton x) Empty
repeat x = cycle (fromSlices [repeatSlice 1024 (singleSlice x)])

pack :: [ELEMENT] -> PACKED
pack xs = unfoldr List.uncons xs

unpack :: PACKED -> [ELEMENT]
unpack whole = build (\c n -> foldr c n whole)
{-# INLINE unpack #-}

cons :: ELEMENT -> PACKED -> PACKED
cons x whole = Chunk (S.singleton x) whole

snoc :: PACKED -> ELEMENT -> PACKED
snoc whole x = whole <> singleton x

head, last :: PACKED -> ELEMENT
head Empty = failEmpty "head"
head (Chunk piece _) = S.head piece
last Empty = failEmpty "last"
last (Chunk piece rest) = S.last (foldlChunks (\_ later -> later) piece rest)

index :: PACKED -> Int64 -> ELEMENT
index whole n = case drop n whole of
  Chunk piece _ | n >= 0 -> S.head piece
  _ -> failIndex n (length whole)

uncons :: PACKED -> Maybe (ELEMENT, PACKED)
uncons Empty = Nothing
uncons (Chunk piece rest) = let !x = S.head piece in Just (x, chunk (S.tail piece) rest)
{-# INLINE uncons #-}

unsnoc :: PACKED -> Maybe (PACKED, ELEMENT)
unsnoc whole = if null whole then Nothing else Just (init whole, last whole)

map :: (ELEMENT -> ELEMENT) -> PACKED -> PACKED
map f whole = foldrChunks (\piece rest -> Chunk (S.map f piece) rest) Empty whole
{-# INLINE map #-}

filter :: (ELEMENT -> Bool) -> PACKED -> PACKED
filter keep whole = foldrChunks (\piece rest -> chunk (S.filter keep piece) rest) Empty whole
{-# INLINE filter #-}

partition :: (ELEMENT -> Bool) -> PACKED -> (PACKED, PACKED)
partition keep whole = (filter keep whole, filter (not . keep) whole)

intersperse :: ELEMENT -> PACKED -> PACKED
intersperse _ Empty = Empty
intersperse between (Chunk first others) = Chunk (S.intersperse between first)
  (foldrChunks (\piece rest -> cons between (Chunk (S.intersperse between piece) rest)) Empty others)

concatMap :: (ELEMENT -> PACKED) -> PACKED -> PACKED
concatMap f whole = foldr (\x rest -> f x <> rest) Empty whole

unfoldr :: (a -> Maybe (ELEMENT, a)) -> a -> PACKED
unfoldr next seed = unfoldLazily (generateSome next) seed
{-# INLINE unfoldr #-}

iterate :: (ELEMENT -> ELEMENT) -> ELEMENT -> PACKED
iterate f x = unfoldr (\y -> Just (y, f y)) (ITERATE_FROM)

scanl :: (ELEMENT -> ELEMENT -> ELEMENT) -> ELEMENT -> PACKED -> PACKED
scanl f z whole = cons z (go z whole)
  where
    go _ Empty = Empty
    go acc (Chunk piece rest) = let !scanned = S.tail (S.scanl f acc piece) in Chunk scanned (go (S.last scanned) rest)

scanr :: (ELEMENT -> ELEMENT -> ELEMENT) -> ELEMENT -> PACKED -> PACKED
scanr f z whole = foldrChunks (\piece rest -> Chunk (S.init (S.scanr f (head rest) piece)) rest) (singleton z) whole

scanl1, scanr1 :: (ELEMENT -> ELEMENT -> ELEMENT) -> PACKED -> PACKED
scanl1 f whole = maybe Empty (\(x, rest) -> scanl f x rest) (uncons whole)
scanr1 f whole = maybe Empty (\(rest, x) -> scanr f x rest) (unsnoc whole)

mapAccumL, mapAccumR :: (a -> ELEMENT -> (a, ELEMENT)) -> a -> PACKED -> (a, PACKED)
mapAccumL f z whole = fmap fromChunks (List.mapAccumL (S.mapAccumL f) z (toChunks whole))
mapAccumR f z whole = fmap fromChunks (List.mapAccumR (S.mapAccumR f) z (toChunks whole))

foldl, foldl' :: (a -> ELEMENT -> a) -> a -> PACKED -> a
foldl f z whole = List.foldl (S.foldl f) z (toChunks whole)
foldl' f z whole = foldlChunks (S.foldl' f) z whole
{-# INLINE foldl' #-}

foldr :: (ELEMENT -> a -> a) -> a -> PACKED -> a
foldr f z whole = foldrChunks (\piece rest -> S.foldr f rest piece) z whole
{-# INLINE foldr #-}

foldl1, foldl1', foldr1 :: (ELEMENT -> ELEMENT -> ELEMENT) -> PACKED -> ELEMENT
foldl1 f whole = maybe (failEmpty "foldl1") (\(x, rest) -> foldl f x rest) (uncons whole)
foldl1' f whole = maybe (failEmpty "foldl1'") (\(x, rest) -> foldl' f x rest) (uncons whole)
foldr1 f whole = if null whole then failEmpty "foldr1" else List.foldr1 f (unpack whole)

maximum, minimum :: PACKED -> ELEMENT
maximum whole = if null whole then failEmpty "maximum" else foldl' max minBound whole
minimum whole = if null whole then failEmpty "minimum" else foldl' min maxBound whole

any, all :: (ELEMENT -> Bool) -> PACKED -> Bool
any test whole = foldrChunks (\piece rest -> S.any test piece || rest) False whole
all test whole = not (any (not . test) whole)
{-# INLINE any #-}
{-# INLINE all #-}

elem :: ELEMENT -> PACKED -> Bool
elem x whole = foldrChunks (\piece rest -> S.elem x piece || rest) False whole

zip :: PACKED -> PACKED -> [(ELEMENT, ELEMENT)]
zip x y = List.zip (unpack x) (unpack y)

find :: (ELEMENT -> Bool) -> PACKED -> Maybe ELEMENT
find test whole = fmap fst (uncons (dropWhile (not . test) whole))

takeWhile, dropWhile :: (ELEMENT -> Bool) -> PACKED -> PACKED
takeWhile test whole = fst (span test whole)
dropWhile test whole = go whole
  where
    go Empty = Empty
    go (Chunk piece rest) = let !left = S.dropWhile test piece in if S.null left then go rest else Chunk left rest
{-# INLINE dropWhile #-}

takeWhileEnd, dropWhileEnd :: (ELEMENT -> Bool) -> PACKED -> PACKED
takeWhileEnd test whole = go Empty (List.reverse (toChunks whole))
  where
    go taken [] = taken
    go taken (piece : earlier) = let !end = S.takeWhileEnd test piece in
      if end == piece then go (Chunk piece taken) earlier else chunk end taken
dropWhileEnd test whole = foldrChunks keep Empty whole
  where keep piece rest = if null rest then fromStrict (S.dropWhileEnd test piece) else Chunk piece rest

span, break :: (ELEMENT -> Bool) -> PACKED -> (PACKED, PACKED)
span test whole = spanChunks (\piece -> S.span test piece) whole
break test whole = span (not . test) whole
{-# INLINE span #-}
{-# INLINE break #-}

groupBy :: (ELEMENT -> ELEMENT -> Bool) -> PACKED -> [PACKED]
groupBy alike whole = case uncons whole of
  Nothing -> []
  Just (x, others) -> let (run, rest) = span (alike x) others in cons x run : groupBy alike rest
