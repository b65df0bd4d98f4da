-- | Arrays from functions, and safe or combined accesses.
module Lazyvm.Array.More (genArray, (!?), newGenArray, modifyArray, modifyArray') where

import Data.Ix
import Lazyvm.Array.Class

infixl 9 !?

genArray :: (IArray a e, Ix i) => (i, i) -> (i -> e) -> a i e
genArray limits f = listArray limits (map f (range limits))
{-# INLINE genArray #-}

(!?) :: (IArray a e, Ix i) => a i e -> i -> Maybe e
source !? i = if inRange (bounds source) i then Just (source ! i) else Nothing
{-# INLINE (!?) #-}

newGenArray :: (MArray a e m, Ix i) => (i, i) -> (i -> m e) -> m (a i e)
newGenArray limits f = newArray_ limits >>= \target -> target <$ mapM_ (\i -> f i >>= writeArray target i) (range limits)
{-# INLINE newGenArray #-}

modifyArray, modifyArray' :: (MArray a e m, Ix i) => a i e -> i -> (e -> e) -> m ()
modifyArray target i f = readArray target i >>= writeArray target i . f
modifyArray' target i f = readArray target i >>= \x -> writeArray target i $! f x
{-# INLINE modifyArray #-}
{-# INLINE modifyArray' #-}
