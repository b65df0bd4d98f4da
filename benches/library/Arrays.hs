{-# LANGUAGE CPP, FlexibleContexts, RecordWildCards, StrictData #-}
-- | The arrays of Data.Array.Base and the modules that export parts of it, with elements of type
-- ELEMENT. They are unboxed if UNBOXED is defined. With REPORT, the functions of Data.Array instead.
module Main (main) where

import Control.DeepSeq (NFData (..))
import Control.Monad (forM_)
import Control.Monad.ST (runST, stToIO)
import Harness
#ifdef REPORT
import Data.Array
#else
import Data.Array.Base
import Data.Array.IO
import Data.Array.ST
import Data.Array.Unboxed
import Data.Array.Unsafe (castIOUArray)
import Data.Word (Word8)
import System.IO (Handle, IOMode (..), openBinaryFile, stdout)
#endif

#ifdef UNBOXED
type Frozen = UArray
type Mutable = IOUArray

instance NFData (UArray i e) where rnf a = a `seq` ()
#else
type Frozen = Array
#ifndef REPORT
type Mutable = IOArray
#endif
#endif

type Vector = Frozen Int ELEMENT

data In = In
  { size, place :: Int, limits :: (Int, Int), x :: ELEMENT, a :: Vector, grid :: Frozen (Int, Int) ELEMENT
  , values :: [ELEMENT], pairs :: [(Int, ELEMENT)], shown :: String
#ifndef REPORT
  , m, scratch :: Mutable Int ELEMENT, bytes :: IOUArray Int Word8, zeros :: Handle
#endif
  }

main :: IO ()
main = measure inputs (immutable ++ mutable)

inputs :: Int -> IO [In]
inputs size = do
#ifndef REPORT
  m <- thaw a
  scratch <- thaw a
  bytes <- newArray limits 0
  zeros <- openBinaryFile "/dev/zero" ReadMode
#endif
  return [In { x = fromIntegral place, .. } | place <- spread size]
  where
    limits = (0, size - 1)
    values = force (map fromIntegral (shuffled size))
    pairs = force (zip (shuffled size) values)
    a = force (listArray limits values)
    grid = force (listArray ((0, 0), (size `div` 16 - 1, 15)) values)
    shown = force (show (listArray (1, size `div` 16) values :: Vector))

immutable :: [Case In]
immutable =
  [ "array" =: \In{..} -> array limits pairs :: Vector
  , "listArray" =: \In{..} -> listArray limits values :: Vector
  , "listArray of a comprehension" =: \In{..} -> listArray limits [x + fromIntegral i | i <- range limits] :: Vector
  , "accumArray" =: \In{..} -> accumArray (+) x limits pairs :: Vector
  , "!" =: \In{..} -> a ! place
  , "! in two dimensions" =: \In{..} -> grid ! (place `quot` 16, 3)
  , "//" =: \In{..} -> a // pairs
  , "// one" =: \In{..} -> (a // [(place, x)]) ! 0
  , "accum" =: \In{..} -> accum (+) a pairs
  , "bounds" =: \In{..} -> bounds a
  , "indices" =: \In{..} -> indices a
  , "elems" =: \In{..} -> elems a
  , "assocs" =: \In{..} -> assocs a
  , "assocs in two dimensions" =: \In{..} -> assocs grid
  , "ixmap" =: \In{..} -> ixmap limits (size - 1 -) a
  , "range" =: \In{..} -> range (bounds grid)
  , "index" =: \In{..} -> index (bounds grid) (place `quot` 16, 3)
  , "inRange" =: \In{..} -> inRange (bounds grid) (place, 3)
  , "rangeSize" =: \In{..} -> rangeSize (bounds grid)
  , "==" =: \In{..} -> a == a
  , "compare" =: \In{..} -> compare a a
#ifdef REPORT
  , "fmap" =: \In{..} -> fmap (+ x) a
  , "sum" =: \In{..} -> sum a
  ]

mutable :: [Case In]
mutable = []
#else
  , "amap" =: \In{..} -> amap (+ x) a
  , "numElements" =: \In{..} -> numElements a
  , "unsafeAt" =: \In{..} -> unsafeAt a place
  , "unsafeArray" =: \In{..} -> unsafeArray limits pairs :: Vector
  , "unsafeReplace" =: \In{..} -> unsafeReplace a pairs
  , "unsafeAccum" =: \In{..} -> unsafeAccum (+) a pairs
  , "unsafeAccumArray" =: \In{..} -> unsafeAccumArray (+) x limits pairs :: Vector
  , "safeIndex" =: \In{..} -> safeIndex limits size place
  , "safeRangeSize" =: \In{..} -> safeRangeSize limits
  , "showsIArray" =: \In{..} -> showsIArray 0 a ""
  , "readIArray" =: \In{..} -> read shown :: Vector
  , "arrEleBottom" =: \In{..} -> length [arrEleBottom, x]
  ]

frozen :: IO (Mutable Int ELEMENT) -> IO Vector
frozen action = action >>= unsafeFreeze
{-# INLINE frozen #-}

-- | Reads one element, so that the time is not that of a walk over the array.
probe :: IO (Mutable Int ELEMENT) -> IO ELEMENT
probe action = action >>= (`readArray` 0)
{-# INLINE probe #-}

mutable :: [Case In]
mutable =
  [ "newArray" =! \In{..} -> probe (newArray limits x)
  , "newArray_" =! \In{..} -> (newArray_ limits :: IO (Mutable Int ELEMENT)) >>= getBounds
  , "unsafeNewArray_" =! \In{..} -> (unsafeNewArray_ limits :: IO (Mutable Int ELEMENT)) >>= getBounds
  , "newListArray" =! \In{..} -> probe (newListArray limits values)
  , "getBounds" =! \In{..} -> getBounds m
  , "getNumElements" =! \In{..} -> getNumElements m
  , "getElems" =! \In{..} -> getElems m
  , "getAssocs" =! \In{..} -> getAssocs m
  , "readArray" =! \In{..} -> readArray m place
  , "unsafeRead" =! \In{..} -> unsafeRead m place
  , "mapArray" =! \In{..} -> frozen (mapArray (+ x) m)
  , "mapIndices" =! \In{..} -> frozen (mapIndices limits (size - 1 -) m)
  , "freeze" =! \In{..} -> fmap (! 0) (freeze m :: IO Vector)
  , "thaw" =! \In{..} -> probe (thaw a)
  , "unsafeFreeze" =! \In{..} -> fmap bounds (unsafeFreeze m :: IO Vector)
  , "unsafeThaw" =! \In{..} -> probe (unsafeThaw a)
  , "writeArray" =! \In{..} -> writeArray scratch place x
  , "unsafeWrite" =! \In{..} -> unsafeWrite scratch place x
#ifdef UNBOXED
  , "runSTUArray" =: \In{..} -> runSTUArray (newArray limits x >>= \t -> t <$ forM_ pairs (uncurry (writeArray t)))
  , "eqUArray" =: \In{..} -> eqUArray a a
  , "cmpUArray" =: \In{..} -> cmpUArray a a
  , "cmpIntUArray" =: \In{..} -> cmpIntUArray a a
  , "listUArrayST" =: \In{..} -> runSTUArray (listUArrayST limits values)
  , "unsafeArrayUArray" =: \In{..} -> runST (unsafeArrayUArray limits pairs x)
  , "unsafeReplaceUArray" =: \In{..} -> runST (unsafeReplaceUArray a pairs)
  , "unsafeAccumUArray" =: \In{..} -> runST (unsafeAccumUArray (+) a pairs)
  , "unsafeAccumArrayUArray" =: \In{..} -> runST (unsafeAccumArrayUArray (+) x limits pairs)
  , "thawSTUArray" =: \In{..} -> runSTUArray (thawSTUArray a)
  , "freezeSTUArray" =: \In{..} -> runST (unsafeThawSTUArray a >>= freezeSTUArray)
  , "unsafeThawSTUArray" =: \In{..} -> runST (unsafeThawSTUArray a >>= getBounds)
  , "unsafeFreezeSTUArray" =: \In{..} -> runST (unsafeThawSTUArray a >>= unsafeFreezeSTUArray)
  , "castSTUArray" =! \In{..} -> stToIO (unsafeThawSTUArray a >>= castSTUArray >>= (`readArray` 0)) :: IO Word8
  , "castIOUArray" =! \In{..} -> castIOUArray m >>= (`readArray` 0) :: IO Word8
  , "hPutArray" =! \In{..} -> hPutArray stdout bytes size
  , "hGetArray" =! \In{..} -> hGetArray zeros bytes size
#else
  , "runSTArray" =: \In{..} -> runSTArray (newArray limits x >>= \t -> t <$ forM_ pairs (uncurry (writeArray t)))
  , "listArrayST" =: \In{..} -> runSTArray (listArrayST limits values)
  , "unsafeReplaceST" =: \In{..} -> runSTArray (unsafeReplaceST a pairs)
  , "unsafeAccumST" =: \In{..} -> runSTArray (unsafeAccumST (+) a pairs)
  , "unsafeAccumArrayST" =: \In{..} -> runSTArray (unsafeAccumArrayST (+) x limits pairs)
  , "thawIOArray" =! \In{..} -> probe (thawIOArray a)
  , "freezeIOArray" =! \In{..} -> fmap bounds (freezeIOArray m)
  , "unsafeThawIOArray" =! \In{..} -> probe (unsafeThawIOArray a)
  , "unsafeFreezeIOArray" =! \In{..} -> fmap bounds (unsafeFreezeIOArray m)
#endif
  ]
#endif
