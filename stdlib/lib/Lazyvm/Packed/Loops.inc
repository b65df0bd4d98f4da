-- The loops over the elements of a slice. See Note [Packed strings].

foldrSlice :: (ELEMENT -> r -> r) -> r -> Slice -> r
foldrSlice f z (Slice bytes from to) = go from
  where go i = if i >= to then z else let !x = elementAt bytes i in f x (go (i + widthAt bytes i))
{-# INLINE foldrSlice #-}

-- | As a right fold over the elements in reverse.
foldBack :: (ELEMENT -> r -> r) -> r -> Slice -> r
foldBack f z (Slice bytes from to) = go to
  where go j = if j <= from then z else let { !i = previous bytes j; !x = elementAt bytes i } in f x (go i)
{-# INLINE foldBack #-}

foldlSlice', foldBack' :: (r -> ELEMENT -> r) -> r -> Slice -> r
foldlSlice' f z (Slice bytes from to) = go z from
  where go !acc i = if i >= to then acc else let !x = elementAt bytes i in go (f acc x) (i + widthAt bytes i)
foldBack' f z (Slice bytes from to) = go z to
  where go !acc j = if j <= from then acc else let { !i = previous bytes j; !x = elementAt bytes i } in go (f acc x) i
{-# INLINE foldlSlice' #-}
{-# INLINE foldBack' #-}

-- | Where the run of elements that pass a test ends, from the front or from the back.
skip, skipBack :: (ELEMENT -> Bool) -> Bytes -> Int -> Int -> Int
skip keep !bytes !from !to = go from
  where go i = if i < to && (keep $! elementAt bytes i) then go (i + widthAt bytes i) else i
skipBack keep !bytes !from !to = go to
  where go j = if j <= from then j else let !i = previous bytes j in if keep $! elementAt bytes i then go i else j
{-# INLINE skip #-}
{-# INLINE skipBack #-}

-- | Unpacks a block at a time, which costs no thunk for each element.
unpackSlice, unpackFused :: Slice -> [ELEMENT]
unpackSlice (Slice bytes from to) = go from
  where
    go i
      | to - i <= 128 = block i to []
      | otherwise = let !next = advance 32 bytes i to in block i next (go next)
    block !i !j rest = if j <= i then rest else let { !k = previous bytes j; !x = elementAt bytes k } in block i k (x : rest)
unpackFused slice = build (\c n -> foldrSlice c n slice)
{-# FUSE unpackSlice = unpackFused #-}

packSlice :: [ELEMENT] -> Slice
packSlice list = generate 24 next list
  where
    next [] = Nothing
    next (x : xs) = Just (x, xs)

-- | Packs what a step function yields, given a guess at the size.
generate :: Int -> (state -> Maybe (ELEMENT, state)) -> state -> Slice
generate guess next start = runST (allocate guess >>= \first -> go first 0 start)
  where
    go !bytes !used state = case next state of
      Nothing -> return (Slice bytes 0 used)
      Just (x, later) -> let !width = widthOf x in withRoom bytes used width (\roomy ->
        putElement roomy used x >> go roomy (used + width) later)
{-# INLINE generate #-}

-- | Maps the elements that pass a test, and drops the others.
selectSlice :: (ELEMENT -> Bool) -> (ELEMENT -> ELEMENT) -> Slice -> Slice
selectSlice keep f (Slice source from to) = runST (allocate (to - from) >>= \first -> go first 0 from)
  where
    go !bytes !used !i
      | i >= to = return (Slice bytes 0 used)
      | otherwise =
          let { !x = elementAt source i; !next = i + widthAt source i }
          in if not (keep x) then go bytes used next else
            let { !y = f x; !width = widthOf y }
            in withRoom bytes used width (\roomy -> putElement roomy used y >> go roomy (used + width) next)
{-# INLINE selectSlice #-}

reverseSlice :: Slice -> Slice
reverseSlice (Slice source from to) = create (to - from) (\bytes ->
  let go i | i >= to = return ()
           | otherwise = let !next = i + widthAt source i in putElement bytes (to - next) (elementAt source i) >> go next
  in go from)
