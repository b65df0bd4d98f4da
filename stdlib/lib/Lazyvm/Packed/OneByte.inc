-- Elements of one byte each, given 'fromByte' and 'toByte'. See Note [Packed strings].

elementAt :: Bytes -> Int -> ELEMENT
elementAt bytes i = fromByte (index8 bytes i)

putElement :: Bytes -> Int -> ELEMENT -> ST s ()
putElement bytes i x = write8 bytes i (toByte x)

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
