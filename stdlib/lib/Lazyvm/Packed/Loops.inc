-- The loops over the elements of a slice. See Note [Packed strings].

foldrSlice :: (ELEMENT -> r -> r) -> r -> Slice -> r
foldrSlice f z (Slice bytes from to) = go from
  where go i = if i >= to then z else forwards bytes i (\x next -> f x (go next))
{-# INLINE foldrSlice #-}

-- | As a right fold over the elements in reverse.
foldBack :: (ELEMENT -> r -> r) -> r -> Slice -> r
foldBack f z (Slice bytes from to) = go to
  where go j = if j <= from then z else backwards bytes j (\x i -> f x (go i))
{-# INLINE foldBack #-}

foldlSlice', foldBack' :: (r -> ELEMENT -> r) -> r -> Slice -> r
foldlSlice' f z (Slice bytes from to) = go z from
  where go !acc i = if i >= to then acc else forwards bytes i (\x next -> go (f acc x) next)
foldBack' f z (Slice bytes from to) = go z to
  where go !acc j = if j <= from then acc else backwards bytes j (\x i -> go (f acc x) i)
{-# INLINE foldlSlice' #-}
{-# INLINE foldBack' #-}

-- | Where the run of elements that pass a test ends, from the front or from the back.
skip, skipBack :: (ELEMENT -> Bool) -> Bytes -> Int -> Int -> Int
skip keep !bytes !from !to = checkRange bytes from to (go from)
  where go i = if i >= to then i else forwards bytes i (\x next -> if keep x then go next else i)
skipBack keep !bytes !from !to = checkRange bytes from to (go to)
  where go j = if j <= from then j else backwards bytes j (\x i -> if keep x then go i else j)
{-# INLINE skip #-}
{-# INLINE skipBack #-}

-- | Unpacks a block at a time, which costs no thunk for each element.
unpackSlice, unpackFused :: Slice -> [ELEMENT]
unpackSlice (Slice bytes from to) = go from
  where
    go i
      | to - i <= 128 = block i to []
      | otherwise = let !next = advance 32 bytes i to in block i next (go next)
    block !i !j rest = if j <= i then rest else backwards bytes j (\x k -> block i k (x : rest))
unpackFused slice = build (\c n -> foldrSlice c n slice)
{-# FUSE unpackSlice = unpackFused #-}

packSlice :: [ELEMENT] -> Slice
packSlice list = generate 24 uncons list

-- | Packs what a step function yields, given a guess at the size.
generate :: Int -> (state -> Maybe (ELEMENT, state)) -> state -> Slice
generate guess next start = runST (allocate guess >>= \first -> go first 0 start)
  where
    go !bytes !used state = case next state of
      Nothing -> return (Slice bytes 0 used)
      Just (x, later) -> let !width = widthOf x in withRoom bytes used width (\roomy ->
        putElement roomy used x >> go roomy (used + width) later)
{-# INLINE generate #-}

-- | As 'generate', until some bytes are full. It gives the state to go on from, if the end has not come.
generateSome :: (state -> Maybe (ELEMENT, state)) -> Int -> state -> (Slice, Maybe state)
generateSome next limit start = runST (allocate (limit + 3) >>= \bytes ->
  let go !used state
        | used >= limit = return (Slice bytes 0 used, Just state)
        | otherwise = case next state of
            Nothing -> return (Slice bytes 0 used, Nothing)
            Just (x, later) -> putElement bytes used x >> go (used + widthOf x) later
  in go 0 start)
{-# INLINE generateSome #-}

-- | Maps the elements that pass a test, and drops the others.
selectSlice :: (ELEMENT -> Bool) -> (ELEMENT -> ELEMENT) -> Slice -> Slice
selectSlice keep f (Slice source from to) = runST (allocate (to - from) >>= \first -> go first 0 from)
  where
    go !bytes !used !i
      | i >= to = return (Slice bytes 0 used)
      | otherwise = forwards source i $ \x next -> if not (keep x) then go bytes used next else
          let { !y = f x; !width = widthOf y }
          in ifWider bytes used width (\roomy -> putElement roomy used y >> go roomy (used + width) next)
{-# INLINE selectSlice #-}

scanSlice :: (ELEMENT -> ELEMENT -> ELEMENT) -> ELEMENT -> Slice -> Slice
scanSlice f z (Slice source from to) = runST (allocate (to - from + 1) >>= \first -> go z first 0 from)
  where
    go !acc !bytes !used !i = let !width = widthOf acc in ifWider bytes used width $ \roomy -> putElement roomy used acc >>
      if i >= to then return (Slice roomy 0 (used + width)) else forwards source i (\x next -> go (f acc x) roomy (used + width) next)
{-# INLINE scanSlice #-}

reverseSlice :: Slice -> Slice
reverseSlice (Slice source from to) = create (to - from) (\bytes ->
  let go i | i + 8 <= to, word <- index64 source i, holdsEight word = write64 bytes (to - i - 8) (reverseBytes word) >> go (i + 8)
           | i < to = let !width = widthAt source i in moveElement source i bytes (to - i - width) width >> go (i + width)
           | otherwise = return ()
  in go from)

-- | Copies an element of some width, without decoding it.
moveElement :: Bytes -> Int -> Bytes -> Int -> Int -> ST s ()
moveElement source i target j width =
  if width == 1 then read8 source i >>= write8 target j else moveEnds 2 read16 write16 source i target j width
{-# INLINE moveElement #-}

-- | Takes a slice that is not empty.
intersperseSlice :: ELEMENT -> Slice -> Slice
intersperseSlice between (Slice source from to) = create (to - from + gap * (countElements source from to - 1)) (\bytes ->
  let go !at i
        | gap == 1, i + 8 <= to, word <- index64 source i, holdsEight word =
            write64 bytes at (apart word .|. gaps) >> go (at + 8) (i + 4)
        | otherwise = forwards source i $ \x next -> putElement bytes at x >>
            if next >= to then return () else putElement bytes (at + next - i) between >> go (at + next - i + gap) next
  in go 0 from)
  where
    !gap = widthOf between
    !gaps = case singleSlice between of Slice bytes at _ -> index8 bytes at * 0x0100010001000100
    -- Moves each of the low four bytes to twice its place.
    apart word = let !halves = word .&. 0xFFFF .|. unsafeShiftL (word .&. 0xFFFF0000) 16 in
      (halves .|. unsafeShiftL halves 8) .&. 0x00FF00FF00FF00FF
