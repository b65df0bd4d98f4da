{-# LANGUAGE BangPatterns, ScopedTypeVariables #-}
-- | Rows of storable values in memory. A name that ends in 0 is for a row with a marker after its end.
module Foreign.Marshal.Array
  ( mallocArray, mallocArray0, allocaArray, allocaArray0, reallocArray, reallocArray0, callocArray, callocArray0
  , peekArray, peekArray0, pokeArray, pokeArray0, newArray, newArray0
  , withArray, withArray0, withArrayLen, withArrayLen0, copyArray, moveArray, lengthArray0, advancePtr
  ) where

import Foreign.Marshal.Alloc
import Foreign.Storable
import Lazyvm.Foreign.Pointer

-- | The size of so many elements. The pointer gives only their type.
bytesFor :: forall a. Storable a => Ptr a -> Int -> Int
bytesFor _ count = count * sizeOf (undefined :: a)
{-# INLINE bytesFor #-}

mallocArray, mallocArray0, callocArray, callocArray0 :: forall a. Storable a => Int -> IO (Ptr a)
mallocArray count = mallocBytes (count * sizeOf (undefined :: a))
mallocArray0 count = mallocArray (count + 1)
callocArray count = callocBytes (count * sizeOf (undefined :: a))
callocArray0 count = callocArray (count + 1)

allocaArray, allocaArray0 :: forall a b. Storable a => Int -> (Ptr a -> IO b) -> IO b
allocaArray count use = allocaBytesAligned (count * sizeOf (undefined :: a)) (alignment (undefined :: a)) use
allocaArray0 count use = allocaArray (count + 1) use
{-# INLINE allocaArray #-}

reallocArray, reallocArray0 :: Storable a => Ptr a -> Int -> IO (Ptr a)
reallocArray p count = reallocBytes p (bytesFor p count)
reallocArray0 p count = reallocArray p (count + 1)

peekArray :: Storable a => Int -> Ptr a -> IO [a]
peekArray count p = go count []
  where go left later = if left <= 0 then return later else peekElemOff p (left - 1) >>= \x -> go (left - 1) (x : later)

peekArray0 :: (Storable a, Eq a) => a -> Ptr a -> IO [a]
peekArray0 marker p = lengthArray0 marker p >>= (`peekArray` p)

pokeArray :: Storable a => Ptr a -> [a] -> IO ()
pokeArray p values = go 0 values
  where
    go !_ [] = return ()
    go i (x : rest) = pokeElemOff p i x >> go (i + 1) rest

pokeArray0 :: Storable a => a -> Ptr a -> [a] -> IO ()
pokeArray0 marker p values = pokeArray p (values ++ [marker])

newArray :: Storable a => [a] -> IO (Ptr a)
newArray values = mallocArray (length values) >>= \p -> p <$ pokeArray p values

newArray0 :: Storable a => a -> [a] -> IO (Ptr a)
newArray0 marker values = newArray (values ++ [marker])

withArray :: Storable a => [a] -> (Ptr a -> IO b) -> IO b
withArray values use = withArrayLen values (const use)

withArray0 :: Storable a => a -> [a] -> (Ptr a -> IO b) -> IO b
withArray0 marker values use = withArrayLen0 marker values (const use)

withArrayLen :: Storable a => [a] -> (Int -> Ptr a -> IO b) -> IO b
withArrayLen values use = let !count = length values in allocaArray count (\p -> pokeArray p values >> use count p)

withArrayLen0 :: Storable a => a -> [a] -> (Int -> Ptr a -> IO b) -> IO b
withArrayLen0 marker values use = withArrayLen (values ++ [marker]) (use . subtract 1)

copyArray, moveArray :: Storable a => Ptr a -> Ptr a -> Int -> IO ()
copyArray target source count = copyRange target source (bytesFor target count)
moveArray target source count = copyArray target source count

lengthArray0 :: (Storable a, Eq a) => a -> Ptr a -> IO Int
lengthArray0 marker p = go 0
  where go !i = peekElemOff p i >>= \x -> if x == marker then return i else go (i + 1)

advancePtr :: Storable a => Ptr a -> Int -> Ptr a
advancePtr p count = plusPtr p (bytesFor p count)
{-# INLINE advancePtr #-}
