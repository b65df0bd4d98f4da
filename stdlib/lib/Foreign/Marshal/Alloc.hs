{-# LANGUAGE ScopedTypeVariables #-}
-- | Blocks of memory that last for one action, or until they are freed. Each starts as zeros.
module Foreign.Marshal.Alloc
  ( alloca, allocaBytes, allocaBytesAligned, malloc, mallocBytes, calloc, callocBytes
  , realloc, reallocBytes, free, finalizerFree
  ) where

import Foreign.Storable
import Lazyvm.Foreign.Allocate
import Lazyvm.Foreign.Pointer
import Lazyvm.Foreign.Ptr
import Lazyvm.Mutable (unsafePerformIO)

alloca :: forall a b. Storable a => (Ptr a -> IO b) -> IO b
alloca use = allocaBytesAligned (sizeOf (undefined :: a)) (alignment (undefined :: a)) use
{-# INLINE alloca #-}

allocaBytes :: Int -> (Ptr a -> IO b) -> IO b
allocaBytes size use = newChecked "allocaBytes" Scoped (wholeWords size) >>= scoped use
{-# INLINE allocaBytes #-}

allocaBytesAligned :: Int -> Int -> (Ptr a -> IO b) -> IO b
allocaBytesAligned size multiple use = newAligned "allocaBytesAligned" Scoped (wholeWords size) multiple >>= scoped use
{-# INLINE allocaBytesAligned #-}

malloc, calloc :: forall a. Storable a => IO (Ptr a)
malloc = mallocBytes (sizeOf (undefined :: a))
calloc = callocBytes (sizeOf (undefined :: a))

mallocBytes, callocBytes :: Int -> IO (Ptr a)
mallocBytes size = newChecked "malloc" Allocated size
callocBytes size = newChecked "calloc" Allocated size

realloc :: forall a b. Storable b => Ptr a -> IO (Ptr b)
realloc p = reallocate (castPtr p) (sizeOf (undefined :: b))

reallocBytes :: Ptr a -> Int -> IO (Ptr a)
reallocBytes p size = reallocate p size

finalizerFree :: FunPtr (Ptr a -> IO ())
finalizerFree = unsafePerformIO (newFunPtr free)
{-# NOINLINE finalizerFree #-}

-- | GHC gives @alloca@ whole words, and some programs use the bytes that this leaves over.
wholeWords :: Int -> Int
wholeWords size = if size < 0 then size else (size + 7) `quot` 8 * 8
{-# INLINE wholeWords #-}
