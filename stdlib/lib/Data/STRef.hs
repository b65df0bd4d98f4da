{-# LANGUAGE BangPatterns #-}
-- | Mutable references in ST.
module Data.STRef (STRef, newSTRef, readSTRef, writeSTRef, modifySTRef, modifySTRef') where

import Lazyvm.Base (ST)
import Lazyvm.Mutable

modifySTRef, modifySTRef' :: STRef s a -> (a -> a) -> ST s ()
modifySTRef ref f = readSTRef ref >>= \x -> writeSTRef ref (f x)
modifySTRef' ref f = readSTRef ref >>= \x -> let !y = f x in writeSTRef ref y
{-# INLINE modifySTRef #-}
{-# INLINE modifySTRef' #-}
