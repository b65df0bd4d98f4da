-- | Passing single values, optional values and Booleans through memory, and copying bytes.
module Foreign.Marshal.Utils
  ( with, new, fromBool, toBool, maybeNew, maybeWith, maybePeek, withMany, copyBytes, moveBytes, fillBytes
  ) where

import Data.Word (Word8)
import Foreign.Marshal.Alloc
import Foreign.Storable
import Lazyvm.Foreign.Pointer

with :: Storable a => a -> (Ptr a -> IO b) -> IO b
with x use = alloca (\p -> poke p x >> use p)
{-# INLINE with #-}

new :: Storable a => a -> IO (Ptr a)
new x = malloc >>= \p -> p <$ poke p x

fromBool :: Num a => Bool -> a
fromBool flag = if flag then 1 else 0

toBool :: (Eq a, Num a) => a -> Bool
toBool n = n /= 0

maybeNew :: (a -> IO (Ptr b)) -> Maybe a -> IO (Ptr b)
maybeNew make = maybe (return nullPtr) make

maybeWith :: (a -> (Ptr b -> IO c) -> IO c) -> Maybe a -> (Ptr b -> IO c) -> IO c
maybeWith lend optional use = maybe (use nullPtr) (`lend` use) optional

maybePeek :: (Ptr a -> IO b) -> Ptr a -> IO (Maybe b)
maybePeek get p = if isNull p then return Nothing else Just <$> get p

withMany :: (a -> (b -> r) -> r) -> [a] -> ([b] -> r) -> r
withMany lend values use = foldr (\x rest lent -> lend x (\y -> rest (y : lent))) (use . reverse) values []

-- | Both take the target first, and allow the ranges to overlap.
copyBytes, moveBytes :: Ptr a -> Ptr a -> Int -> IO ()
copyBytes target source count = copyRange target source count
moveBytes target source count = copyRange target source count

fillBytes :: Ptr a -> Word8 -> Int -> IO ()
fillBytes target byte count = fillRange target (fromIntegral byte) count
