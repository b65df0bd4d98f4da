-- Elements of one byte each, given 'fromByte' and 'toByte'. See Note [Packed strings].

elementAt :: Bytes -> Int -> ELEMENT
elementAt bytes i = fromByte (index8 bytes i)

putElement :: Bytes -> Int -> ELEMENT -> ST s ()
putElement bytes i x = write8 bytes i (toByte x)

forwards, backwards :: Bytes -> Int -> (ELEMENT -> Int -> r) -> r
forwards bytes i use = let { !x = elementAt bytes i; !next = i + 1 } in use x next
backwards bytes j use = let { !i = j - 1; !x = elementAt bytes i } in use x i
{-# INLINE forwards #-}
{-# INLINE backwards #-}

singleSlice :: ELEMENT -> Slice
singleSlice x = oneByte (toByte x)

holdsEight :: Int -> Bool
holdsEight _ = True

ifWider :: Bytes -> Int -> Int -> (Bytes -> ST s a) -> ST s a
ifWider bytes _ _ continue = continue bytes
{-# INLINE ifWider #-}

-- | The test for the end is also the check of the target's bounds.
mapSlice :: (ELEMENT -> ELEMENT) -> Slice -> Slice
mapSlice f (Slice source from to) = create (to - from) (\bytes ->
  let go k | unsignedAtMost (bytesLength bytes) k = return ()
           | otherwise = forwards source (from + k) (\x _ -> putElement bytes k (f x) >> go (k + 1))
  in go 0)
{-# INLINE mapSlice #-}

widthOf :: ELEMENT -> Int
widthOf _ = 1

widthAt, previous :: Bytes -> Int -> Int
widthAt _ _ = 1
previous _ j = j - 1

countElements :: Bytes -> Int -> Int -> Int
countElements _ from to = to - from

advance, retreat :: Int -> Bytes -> Int -> Int -> Int
advance n _ from to = from + max 0 (min n (to - from))
retreat n _ from to = to - max 0 (min n (to - from))

#include "Loops.inc"
