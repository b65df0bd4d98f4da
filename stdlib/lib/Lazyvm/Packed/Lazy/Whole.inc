-- The operations on a lazy packed string whose types mention no element.

empty :: PACKED
empty = Empty

fromChunks :: [S.PACKED] -> PACKED
fromChunks pieces = List.foldr chunk Empty pieces

toChunks :: PACKED -> [S.PACKED]
toChunks whole = build (\c n -> foldrChunks c n whole)
{-# INLINE toChunks #-}

null :: PACKED -> Bool
null whole = isEmpty whole

length :: PACKED -> Int64
length whole = foldlChunks (\n piece -> n + fromIntegral (S.length piece)) 0 whole

append :: PACKED -> PACKED -> PACKED
append x y = x <> y

concat :: [PACKED] -> PACKED
concat pieces = mconcat pieces

intercalate :: PACKED -> [PACKED] -> PACKED
intercalate between pieces = concat (List.intersperse between pieces)

reverse, cycle, tail, init :: PACKED -> PACKED
reverse whole = foldlChunks (\rest piece -> Chunk (S.reverse piece) rest) Empty whole
cycle whole = if null whole then failEmpty "cycle" else let endless = whole <> endless in endless
tail Empty = failEmpty "tail"
tail (Chunk piece rest) = chunk (S.tail piece) rest
init Empty = failEmpty "init"
init (Chunk piece Empty) = fromStrict (S.init piece)
init (Chunk piece rest) = Chunk piece (init rest)

take, drop :: Int64 -> PACKED -> PACKED
take n whole
  | n > 0, Chunk piece rest <- whole =
      let !front = S.take (fromIntegral n) piece in Chunk front (take (n - fromIntegral (S.length front)) rest)
  | otherwise = Empty
drop n whole
  | n > 0, Chunk piece rest <- whole = case S.splitAt (fromIntegral n) piece of
      (front, back) -> if S.null back then drop (n - fromIntegral (S.length front)) rest else Chunk back rest
  | otherwise = whole

-- | Both follow the string at a distance, so they hold no more of it than that.
takeEnd, dropEnd :: Int64 -> PACKED -> PACKED
takeEnd n whole = foldlChunks (\behind piece -> drop (fromIntegral (S.length piece)) behind) whole (drop n whole)
dropEnd n whole = go whole (drop n whole)
  where
    go _ Empty = Empty
    go behind (Chunk piece rest) = let !k = fromIntegral (S.length piece) in take k behind <> go (drop k behind) rest

splitAt :: Int64 -> PACKED -> (PACKED, PACKED)
splitAt n whole = (take n whole, drop n whole)

inits, tails, group :: PACKED -> [PACKED]
inits whole = Empty : case whole of
  Empty -> []
  Chunk piece rest -> fmap fromStrict (List.tail (S.inits piece)) ++ fmap (Chunk piece) (List.tail (inits rest))
tails whole = whole : if null whole then [] else tails (tail whole)
group Empty = []
group whole@(Chunk piece _) = let (run, rest) = spanChunks (S.span (== S.head piece)) whole in run : group rest

transpose :: [PACKED] -> [PACKED]
transpose rows = fmap (fromStrict . S.pack) (List.transpose (fmap (List.concatMap S.unpack . toChunks) rows))

isPrefixOf, isSuffixOf :: PACKED -> PACKED -> Bool
isPrefixOf prefix whole = alongside (const False) (\left _ -> null left) prefix whole
isSuffixOf suffix whole = suffix == drop (length whole - length suffix) whole

stripPrefix, stripSuffix :: PACKED -> PACKED -> Maybe PACKED
stripPrefix prefix whole = alongside (const Nothing) (\left rest -> if null left then Just rest else Nothing) prefix whole
stripSuffix suffix whole = if suffix `isSuffixOf` whole then Just (take (length whole - length suffix) whole) else Nothing
