{-# LANGUAGE RankNTypes #-}
-- | The arrays of bytes that texts are slices of. The machine checks every offset.
module Data.Text.Array
  ( Array (..), MArray (..), empty, new, newPinned, newFilled, run, run2, unsafeFreeze, getSizeofMArray, resizeM, shrinkM
  , unsafeIndex, unsafeWrite, toList, equal, compare, copyM, copyI, copyFromPointer, copyToPointer, tile
  ) where

import Data.Word (Word8)
import Lazyvm.Base (ST)
import Lazyvm.Bytes
import Lazyvm.Foreign.Pointer (Ptr, copyRange, pointInto)
import Lazyvm.Mutable (runST, unsafeIOToST)
import Lazyvm.Packed.Word8 (elementAt, putElement)
import Lazyvm.Text.Array
import Lazyvm.Unboxed.State (opaque)
import Prelude hiding (compare)
import qualified Prelude

foreign import prim "bytes.shrink" shrinkBytes :: Bytes -> Int -> ST s ()

empty :: Array
empty = run (new 0)
{-# NOINLINE empty #-}

new, newPinned :: Int -> ST s (MArray s)
new count = toMutable <$> allocate count
newPinned = new
{-# INLINE new #-}

newFilled :: Int -> Int -> ST s (MArray s)
newFilled count byte = toMutable <$> replicateByte count byte

run :: (forall s. ST s (MArray s)) -> Array
run fill = runST (fill >>= unsafeFreeze)
{-# INLINE run #-}

run2 :: (forall s. ST s (MArray s, a)) -> (Array, a)
run2 fill = runST (fill >>= \(array, result) -> unsafeFreeze array >>= \frozen -> return (frozen, result))
{-# INLINE run2 #-}

unsafeFreeze :: MArray s -> ST s Array
unsafeFreeze array = toArray <$> opaque (mutableBytes array)
{-# INLINE unsafeFreeze #-}

getSizeofMArray :: MArray s -> ST s Int
getSizeofMArray array = opaque (mutableBytes array) >>= \bytes -> return $! bytesLength bytes

resizeM :: MArray s -> Int -> ST s (MArray s)
resizeM old count = do
  resized <- new count
  resized <$ (getSizeofMArray old >>= copyM resized 0 old 0 . min count)

shrinkM :: MArray s -> Int -> ST s ()
shrinkM array count = shrinkBytes (mutableBytes array) count

unsafeIndex :: Array -> Int -> Word8
unsafeIndex array i = elementAt (arrayBytes array) i
{-# INLINE unsafeIndex #-}

unsafeWrite :: MArray s -> Int -> Word8 -> ST s ()
unsafeWrite array i byte = putElement (mutableBytes array) i byte
{-# INLINE unsafeWrite #-}

toList :: Array -> Int -> Int -> [Word8]
toList array from count = map (unsafeIndex array) [from .. from + count - 1]

equal :: Array -> Int -> Array -> Int -> Int -> Bool
equal x i y j count = compare x i y j count == EQ

compare :: Array -> Int -> Array -> Int -> Int -> Ordering
compare x i y j count = Prelude.compare (compareAlike (arrayBytes x) i (arrayBytes y) j count) 0

-- | Each copy takes its target before its source.
copyM :: MArray s -> Int -> MArray s -> Int -> Int -> ST s ()
copyM target j source i count = if count <= 0 then return () else copyBytes (mutableBytes source) i (mutableBytes target) j count

copyI :: Int -> MArray s -> Int -> Array -> Int -> ST s ()
copyI count target j source i = moveBytes (arrayBytes source) i (mutableBytes target) j count

copyFromPointer :: MArray s -> Int -> Ptr Word8 -> Int -> ST s ()
copyFromPointer target j source count = unsafeIOToST (copyRange (pointInto (mutableBytes target) j) source count)

copyToPointer :: Array -> Int -> Ptr Word8 -> Int -> ST s ()
copyToPointer source i target count = unsafeIOToST (copyRange target (pointInto (arrayBytes source) i) count)

-- | Fills the array with copies of so many of its first bytes.
tile :: MArray s -> Int -> ST s ()
tile array count = if count <= 0 then return () else repeatPrefix (mutableBytes array) count
