-- | Boxed arrays in IO, as arrays in ST.
module GHC.IOArray
  (IOArray (..), newIOArray, boundsIOArray, readIOArray, writeIOArray, unsafeReadIOArray, unsafeWriteIOArray) where

import GHC.Arr
import Lazyvm.Array.Boxed (IOArray (..))
import Lazyvm.Mutable (stToIO)

newIOArray :: Ix i => (i, i) -> e -> IO (IOArray i e)
newIOArray limits x = stToIO (IOArray <$> newSTArray limits x)

boundsIOArray :: IOArray i e -> (i, i)
boundsIOArray (IOArray source) = boundsSTArray source

readIOArray :: Ix i => IOArray i e -> i -> IO e
readIOArray (IOArray source) i = stToIO (readSTArray source i)

writeIOArray :: Ix i => IOArray i e -> i -> e -> IO ()
writeIOArray (IOArray target) i x = stToIO (writeSTArray target i x)

unsafeReadIOArray :: IOArray i e -> Int -> IO e
unsafeReadIOArray (IOArray source) offset = stToIO (unsafeReadSTArray source offset)

unsafeWriteIOArray :: IOArray i e -> Int -> e -> IO ()
unsafeWriteIOArray (IOArray target) offset x = stToIO (unsafeWriteSTArray target offset x)
