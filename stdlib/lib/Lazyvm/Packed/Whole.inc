-- The operations on a strict packed string whose types mention no element.
-- PACKED is the type and its constructor. See Note [Packed strings].

#define VIEW(bytes, from, to) (PACKED (Slice bytes from to))

empty :: PACKED
empty = PACKED noBytes

null :: PACKED -> Bool
null VIEW(_, from, to) = from >= to

length :: PACKED -> Int
length VIEW(bytes, from, to) = countElements bytes from to

append :: PACKED -> PACKED -> PACKED
append x y = x <> y

concat :: [PACKED] -> PACKED
concat pieces = mconcat pieces

intercalate :: PACKED -> [PACKED] -> PACKED
intercalate between pieces = PACKED (intercalateSlices (coerce between) (coerce pieces))

-- | The same string, no longer holding the larger one that it may be part of.
copy :: PACKED -> PACKED
copy (PACKED slice) = PACKED (joinSlices slice noBytes)

reverse :: PACKED -> PACKED
reverse (PACKED slice) = PACKED (reverseSlice slice)

tail, init :: PACKED -> PACKED
tail VIEW(bytes, from, to) = if from >= to then failEmpty "tail" else VIEW(bytes, (from + widthAt bytes from), to)
init VIEW(bytes, from, to) = if from >= to then failEmpty "init" else VIEW(bytes, from, (previous bytes to))
{-# INLINE tail #-}
{-# INLINE init #-}

take, drop :: Int -> PACKED -> PACKED
take n VIEW(bytes, from, to) = VIEW(bytes, from, (advance n bytes from to))
drop n VIEW(bytes, from, to) = VIEW(bytes, (advance n bytes from to), to)
{-# INLINE take #-}
{-# INLINE drop #-}

takeEnd, dropEnd :: Int -> PACKED -> PACKED
takeEnd n VIEW(bytes, from, to) = VIEW(bytes, (retreat n bytes from to), to)
dropEnd n VIEW(bytes, from, to) = VIEW(bytes, from, (retreat n bytes from to))

splitAt :: Int -> PACKED -> (PACKED, PACKED)
splitAt n whole@VIEW(bytes, from, to) = cutAt (advance n bytes from to) whole
{-# INLINE splitAt #-}

inits, tails, group :: PACKED -> [PACKED]
inits VIEW(bytes, from, to) = go from
  where go i = VIEW(bytes, from, i) : if i >= to then [] else go (i + widthAt bytes i)
tails whole = whole : if null whole then [] else tails (tail whole)
group whole@VIEW(bytes, from, to)
  | from >= to = []
  | otherwise = case cutAt (skip (== elementAt bytes from) bytes from to) whole of (run, rest) -> run : group rest

transpose :: [PACKED] -> [PACKED]
transpose rows = fmap (PACKED . packSlice) (List.transpose [unpackSlice row | PACKED row <- rows])

isPrefixOf, isSuffixOf, isInfixOf :: PACKED -> PACKED -> Bool
isPrefixOf (PACKED needle) VIEW(bytes, from, to) = size needle <= to - from && occursAt needle bytes from
isSuffixOf (PACKED needle) VIEW(bytes, from, to) = size needle <= to - from && occursAt needle bytes (to - size needle)
isInfixOf (PACKED needle) VIEW(bytes, from, to) = size needle == 0 || nextMatch needle bytes from to < to

stripPrefix, stripSuffix :: PACKED -> PACKED -> Maybe PACKED
stripPrefix prefix@(PACKED needle) whole@VIEW(bytes, from, to) =
  if prefix `isPrefixOf` whole then Just $! VIEW(bytes, (from + size needle), to) else Nothing
stripSuffix suffix@(PACKED needle) whole@VIEW(bytes, from, to) =
  if suffix `isSuffixOf` whole then Just $! VIEW(bytes, from, (to - size needle)) else Nothing

#undef VIEW
