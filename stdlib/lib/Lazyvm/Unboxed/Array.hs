{-# LANGUAGE BangPatterns, MagicHash, UnboxedTuples #-}
-- | GHC's operations on arrays of values. All four types are the machine's array, which checks each index.
module Lazyvm.Unboxed.Array
  ( newArray#, readArray#, writeArray#, indexArray#, sizeofArray#, sizeofMutableArray#, sameMutableArray#
  , unsafeFreezeArray#, unsafeThawArray#, copyArray#, copyMutableArray#, cloneArray#, cloneMutableArray#
  , freezeArray#, thawArray#, newSmallArray#, readSmallArray#, writeSmallArray#, indexSmallArray#
  , sizeofSmallArray#, sizeofSmallMutableArray#, sameSmallMutableArray#, unsafeFreezeSmallArray#
  , unsafeThawSmallArray#, copySmallArray#, copySmallMutableArray#, cloneSmallArray#, cloneSmallMutableArray#
  , freezeSmallArray#, thawSmallArray#, sameArray#, sameSmallArray#
  , shrinkSmallMutableArray#, resizeSmallMutableArray#, getSizeofSmallMutableArray#
  ) where

import Lazyvm.Array (undefinedElement)
import Lazyvm.Base (ST, sameObject)
import Lazyvm.Mutable (runST)
import Lazyvm.Unboxed
import Lazyvm.Unboxed.State

foreign import prim "array.new" newArray :: Int# -> a -> ST s array
foreign import prim "array.length" count :: array -> Int#
foreign import prim "array.index" indexArray :: array -> Int# -> ST s a
foreign import prim "array.read" readArray :: array -> Int# -> ST s a
foreign import prim "array.write" writeArray :: array -> Int# -> a -> ST s ()
foreign import prim "array.copy" copyArray :: source -> Int# -> target -> Int# -> Int# -> ST s ()

new :: Int# -> a -> STRep s array
new n x token = step (newArray n x) token
{-# INLINE new #-}

get :: array -> Int# -> STRep s a
get array i token = step (readArray array i) token
{-# INLINE get #-}

set :: array -> Int# -> a -> State# s -> State# s
set array i x token = step_ (writeArray array i x) token
{-# INLINE set #-}

element :: array -> Int# -> (# a #)
element array i = runST (indexArray array i >>= \x -> return (# x #))
{-# INLINE element #-}

same :: array -> array -> Int#
same x y = x `seq` y `seq` getTag (sameObject x y)

share :: source -> STRep s target
share array token = step (opaque array) token
{-# INLINE share #-}

copy :: source -> Int# -> target -> Int# -> Int# -> State# s -> State# s
copy source i target j n token = step_ (copyArray source i target j n) token
{-# INLINE copy #-}

cloneArray :: source -> Int# -> Int# -> ST s target
cloneArray source i n = newArray n undefinedElement >>= \target -> target <$ copyArray source i target 0# n
{-# NOINLINE cloneArray #-}

clone :: source -> Int# -> Int# -> STRep s target
clone source i n token = step (cloneArray source i n) token
{-# INLINE clone #-}

cloneFrozen :: array -> Int# -> Int# -> array
cloneFrozen source i n = runST (cloneArray source i n)

-- Array#

newArray# :: Int# -> a -> STRep s (MutableArray# s a)
newArray# = new

readArray# :: MutableArray# s a -> Int# -> STRep s a
readArray# = get

writeArray# :: MutableArray# s a -> Int# -> a -> State# s -> State# s
writeArray# = set

indexArray# :: Array# a -> Int# -> (# a #)
indexArray# = element

sizeofArray# :: Array# a -> Int#
sizeofArray# = count

sizeofMutableArray# :: MutableArray# s a -> Int#
sizeofMutableArray# = count

sameArray# :: Array# a -> Array# a -> Int#
sameArray# = same

sameMutableArray# :: MutableArray# s a -> MutableArray# s a -> Int#
sameMutableArray# = same

unsafeFreezeArray# :: MutableArray# s a -> STRep s (Array# a)
unsafeFreezeArray# = share

unsafeThawArray# :: Array# a -> STRep s (MutableArray# s a)
unsafeThawArray# = share

copyArray# :: Array# a -> Int# -> MutableArray# s a -> Int# -> Int# -> State# s -> State# s
copyArray# = copy

copyMutableArray# :: MutableArray# s a -> Int# -> MutableArray# s a -> Int# -> Int# -> State# s -> State# s
copyMutableArray# = copy

cloneArray# :: Array# a -> Int# -> Int# -> Array# a
cloneArray# = cloneFrozen

cloneMutableArray# :: MutableArray# s a -> Int# -> Int# -> STRep s (MutableArray# s a)
cloneMutableArray# = clone

freezeArray# :: MutableArray# s a -> Int# -> Int# -> STRep s (Array# a)
freezeArray# = clone

thawArray# :: Array# a -> Int# -> Int# -> STRep s (MutableArray# s a)
thawArray# = clone

-- SmallArray#

-- | The machine's arrays cannot shrink. The places that one has given up hold the array itself, which is no element.
usedCount :: array -> Int#
usedCount !array = if isTrue# (count array ># 0#) && isGivenUp array (count array -# 1#) then firstGivenUp array else count array
{-# INLINE usedCount #-}

isGivenUp :: array -> Int# -> Bool
isGivenUp array i = case element array i of (# x #) -> sameObject x array
{-# INLINE isGivenUp #-}

firstGivenUp :: array -> Int#
firstGivenUp !array = search 0# (count array -# 1#)
  where
    search low high
      | isTrue# (low ==# high) = low
      | otherwise = let !middle = uncheckedIShiftRA# (low +# high) 1# in
          if isGivenUp array middle then search low middle else search (middle +# 1#) high
{-# NOINLINE firstGivenUp #-}

newSmallArray# :: Int# -> a -> STRep s (SmallMutableArray# s a)
newSmallArray# = new

readSmallArray# :: SmallMutableArray# s a -> Int# -> STRep s a
readSmallArray# = get

writeSmallArray# :: SmallMutableArray# s a -> Int# -> a -> State# s -> State# s
writeSmallArray# = set

indexSmallArray# :: SmallArray# a -> Int# -> (# a #)
indexSmallArray# = element

sizeofSmallArray# :: SmallArray# a -> Int#
sizeofSmallArray# = usedCount

sizeofSmallMutableArray# :: SmallMutableArray# s a -> Int#
sizeofSmallMutableArray# = usedCount

getSizeofSmallMutableArray# :: SmallMutableArray# s a -> STRep s Int#
getSizeofSmallMutableArray# array token = step (opaque array >>= \now -> return $! usedCount now) token

shrinkSmallMutableArray# :: SmallMutableArray# s a -> Int# -> State# s -> State# s
shrinkSmallMutableArray# array size token = step_ (mapM_ giveUp [I# size .. I# (count array) - 1]) token
  where giveUp (I# i) = writeArray array i array

resizeSmallMutableArray# :: SmallMutableArray# s a -> Int# -> a -> STRep s (SmallMutableArray# s a)
resizeSmallMutableArray# old size x token = case getSizeofSmallMutableArray# old token of
  (# next, oldSize #)
    | isTrue# (size <=# oldSize) -> case shrinkSmallMutableArray# old size next of done -> (# done, old #)
    | otherwise -> step (newArray size x >>= \larger -> larger <$ copyArray old 0# larger 0# oldSize) next

sameSmallArray# :: SmallArray# a -> SmallArray# a -> Int#
sameSmallArray# = same

sameSmallMutableArray# :: SmallMutableArray# s a -> SmallMutableArray# s a -> Int#
sameSmallMutableArray# = same

unsafeFreezeSmallArray# :: SmallMutableArray# s a -> STRep s (SmallArray# a)
unsafeFreezeSmallArray# = share

unsafeThawSmallArray# :: SmallArray# a -> STRep s (SmallMutableArray# s a)
unsafeThawSmallArray# = share

copySmallArray# :: SmallArray# a -> Int# -> SmallMutableArray# s a -> Int# -> Int# -> State# s -> State# s
copySmallArray# = copy

copySmallMutableArray# :: SmallMutableArray# s a -> Int# -> SmallMutableArray# s a -> Int# -> Int# -> State# s -> State# s
copySmallMutableArray# = copy

cloneSmallArray# :: SmallArray# a -> Int# -> Int# -> SmallArray# a
cloneSmallArray# = cloneFrozen

cloneSmallMutableArray# :: SmallMutableArray# s a -> Int# -> Int# -> STRep s (SmallMutableArray# s a)
cloneSmallMutableArray# = clone

freezeSmallArray# :: SmallMutableArray# s a -> Int# -> Int# -> STRep s (SmallArray# a)
freezeSmallArray# = clone

thawSmallArray# :: SmallArray# a -> Int# -> Int# -> STRep s (SmallMutableArray# s a)
thawSmallArray# = clone
