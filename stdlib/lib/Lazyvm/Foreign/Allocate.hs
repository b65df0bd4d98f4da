-- | Making blocks, and ending their use. See Note [Pointers].
module Lazyvm.Foreign.Allocate where

import Control.Monad (unless, when)
import Data.Bits (popCount)
import Lazyvm.Base (bytesLength)
import Lazyvm.Foreign.Address
import Lazyvm.Foreign.Pointer
import Lazyvm.Foreign.Ptr
import Lazyvm.IO.Types

-- | Whether any machine could have so many bytes. A size that passes may still meet the heap's limit.
isPossibleSize :: Int -> Bool
isPossibleSize size = size >= 0 && size < 0x800000000000

failWith :: IOErrorType -> String -> String -> IO a
failWith kind caller cause = ioError (IOError Nothing kind caller cause Nothing Nothing)

newChecked :: String -> Lifetime -> Int -> IO (Ptr a)
newChecked caller lifetime size
  | isPossibleSize size = newBlock lifetime size
  | otherwise = failWith ResourceExhausted caller "out of memory"
{-# INLINE newChecked #-}

-- | The start of a block is aligned to a page, so only a greater alignment takes room.
newAligned :: String -> Lifetime -> Int -> Int -> IO (Ptr a)
newAligned caller lifetime size multiple
  | popCount multiple /= 1 =
      failWith InvalidArgument caller ("alignment (=" ++ shows multiple ") must be a power of two!")
  | multiple <= pageSize || size < 0 = newChecked caller lifetime size
  | otherwise = (`alignPtr` multiple) <$> newChecked caller lifetime (size + multiple)
{-# INLINE newAligned #-}

-- | Ends the use of a 'Scoped' block when the action returns.
scoped :: (Ptr a -> IO b) -> Ptr a -> IO b
scoped use p@(Pointer bytes _ life) = use p >>= \result -> writeLife life Expired >> touch bytes >> return result
{-# INLINE scoped #-}

free :: Ptr a -> IO ()
free p = unless (isNull p) (checkAllocated "free" p >> release p)

-- | Always moves the block, so that a stale pointer to the old one is found.
reallocate :: Ptr a -> Int -> IO (Ptr a)
reallocate old@(Pointer bytes _ _) size
  | size == 0 = nullPtr <$ free old
  | isNull old = newChecked "realloc" Allocated size
  | otherwise = do
      checkAllocated "realloc" old
      new <- newChecked "realloc" Allocated size
      copyRange new old (min size (bytesLength bytes))
      new <$ release old

checkAllocated :: String -> Ptr a -> IO ()
checkAllocated caller (Pointer bytes at life) = readLife life >>= \lifetime ->
  let refused = misuse caller (describePlace lifetime (bytesLength bytes) at)
  in case lifetime of
    Allocated -> when (at /= 0) refused
    Pinned -> when (at /= 0) refused
    Freed -> refused
    Absent -> refused
    _ -> misuse caller "of a block that is not from malloc"

release :: Ptr a -> IO ()
release start@(Pointer _ _ life) = readLife life >>= \before -> writeLife life Freed >> case before of
  Pinned -> unpin start
  _ -> return ()
