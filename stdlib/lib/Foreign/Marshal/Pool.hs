-- | Groups of blocks that are freed together.
module Foreign.Marshal.Pool
  ( Pool, newPool, freePool, withPool, pooledMalloc, pooledMallocBytes, pooledRealloc, pooledReallocBytes
  , pooledMallocArray, pooledMallocArray0, pooledReallocArray, pooledReallocArray0
  , pooledNew, pooledNewArray, pooledNewArray0
  ) where

import Control.Exception (bracket)
import Data.List (delete)
import Foreign.Marshal.Alloc
import Foreign.Marshal.Array
import Foreign.Marshal.Utils
import Foreign.Ptr
import Foreign.Storable
import Lazyvm.Mutable

newtype Pool = Pool (IORef [Ptr ()])

newPool :: IO Pool
newPool = Pool <$> newIORef []

freePool :: Pool -> IO ()
freePool (Pool blocks) = atomicSwapIORef blocks [] >>= mapM_ free

withPool :: (Pool -> IO b) -> IO b
withPool = bracket newPool freePool

adding :: Pool -> IO (Ptr a) -> IO (Ptr a)
adding (Pool blocks) make = make >>= \p -> p <$ modifyIORef' blocks (castPtr p :)

replacing :: Pool -> Ptr a -> IO (Ptr a) -> IO (Ptr a)
replacing pool@(Pool blocks) old move = adding pool (move <* modifyIORef' blocks (delete (castPtr old)))

pooledMalloc :: Storable a => Pool -> IO (Ptr a)
pooledMalloc pool = adding pool malloc

pooledMallocBytes :: Pool -> Int -> IO (Ptr a)
pooledMallocBytes pool size = adding pool (mallocBytes size)

pooledRealloc :: Storable a => Pool -> Ptr a -> IO (Ptr a)
pooledRealloc pool p = replacing pool p (realloc p)

pooledReallocBytes :: Pool -> Ptr a -> Int -> IO (Ptr a)
pooledReallocBytes pool p size = replacing pool p (reallocBytes p size)

pooledMallocArray, pooledMallocArray0 :: Storable a => Pool -> Int -> IO (Ptr a)
pooledMallocArray pool count = adding pool (mallocArray count)
pooledMallocArray0 pool count = adding pool (mallocArray0 count)

pooledReallocArray, pooledReallocArray0 :: Storable a => Pool -> Ptr a -> Int -> IO (Ptr a)
pooledReallocArray pool p count = replacing pool p (reallocArray p count)
pooledReallocArray0 pool p count = replacing pool p (reallocArray0 p count)

pooledNew :: Storable a => Pool -> a -> IO (Ptr a)
pooledNew pool x = adding pool (new x)

pooledNewArray :: Storable a => Pool -> [a] -> IO (Ptr a)
pooledNewArray pool values = adding pool (newArray values)

pooledNewArray0 :: Storable a => Pool -> a -> [a] -> IO (Ptr a)
pooledNewArray0 pool marker values = adding pool (newArray0 marker values)
