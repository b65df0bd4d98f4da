{-# LANGUAGE BangPatterns #-}
-- | The functions of C that packages bring, or take from GHC's runtime, under the same names. See Note [Calling C].
module Lazyvm.Foreign.Packages where

import Control.Monad (when)
import Data.Bits
import Data.Int
import Data.List (foldl')
import Data.Word
import Foreign.Marshal.Array (peekArray, pokeArray)
import Foreign.Storable
import GHC.Clock (getMonotonicTime)
import Lazyvm.Bytes (read8)
import Lazyvm.Foreign.Libc (Memory, c_memcmp)
import Lazyvm.Foreign.Pointer
import Lazyvm.Mutable (stToIO)

foreign import prim "sys.clock" readClock :: Int -> IO Word64

-- GHC's runtime

c_rts_getThreadId :: Int -> Int
c_rts_getThreadId number = number

c_rtsSupportsBoundThreads :: Bool
c_rtsSupportsBoundThreads = False

-- primitive. An offset counts bytes, but that of a @memset@ counts elements.

c_hsprimitive_memcpy, c_hsprimitive_memmove :: Memory -> Int -> Memory -> Int -> Int -> IO ()
c_hsprimitive_memcpy target i source j count = copyRange (plusPtr target i) (plusPtr source j) count
c_hsprimitive_memmove = c_hsprimitive_memcpy

c_hsprimitive_memcmp :: Memory -> Memory -> Int -> IO Int32
c_hsprimitive_memcmp = c_memcmp

c_hsprimitive_memcmp_offset :: Memory -> Int -> Memory -> Int -> Int -> IO Int32
c_hsprimitive_memcmp_offset p i q j count = c_memcmp (plusPtr p i) (plusPtr q j) count

-- | Stores one element, and then doubles what it has stored.
setElements :: Storable a => Ptr a -> Int -> Int -> a -> IO ()
setElements p offset count x = when (count > 0) (poke start x >> spread start (sizeOf x) (count * sizeOf x))
  where start = plusPtr p (offset * sizeOf x) `asTypeOf` p
{-# INLINE setElements #-}

spread :: Ptr a -> Int -> Int -> IO ()
spread p !done !total = when (done < total) (copyRange (plusPtr p done) p (min done (total - done)) >> spread p (2 * done) total)

c_hsprimitive_memset_Word8 :: Memory -> Int -> Int -> Word8 -> IO ()
c_hsprimitive_memset_Word8 p offset count x = fillRange (plusPtr p offset) (fromIntegral x) count

c_hsprimitive_memset_Word16 :: Ptr Word16 -> Int -> Int -> Word16 -> IO ()
c_hsprimitive_memset_Word16 = setElements

c_hsprimitive_memset_Word32 :: Ptr Word32 -> Int -> Int -> Word32 -> IO ()
c_hsprimitive_memset_Word32 = setElements

c_hsprimitive_memset_Word64 :: Ptr Word64 -> Int -> Int -> Word64 -> IO ()
c_hsprimitive_memset_Word64 = setElements

c_hsprimitive_memset_Word :: Ptr Word -> Int -> Int -> Word -> IO ()
c_hsprimitive_memset_Word = setElements

c_hsprimitive_memset_Float :: Ptr Float -> Int -> Int -> Float -> IO ()
c_hsprimitive_memset_Float = setElements

c_hsprimitive_memset_Double :: Ptr Double -> Int -> Int -> Double -> IO ()
c_hsprimitive_memset_Double = setElements

c_hsprimitive_memset_Char :: Ptr Word32 -> Int -> Int -> Word32 -> IO ()
c_hsprimitive_memset_Char = setElements

c_hsprimitive_memset_Ptr :: Ptr Memory -> Int -> Int -> Memory -> IO ()
c_hsprimitive_memset_Ptr = setElements

-- hashable: FNV-1, of 64 bits

c_hashable_fnv_hash :: Memory -> Int -> Int -> IO Int
c_hashable_fnv_hash p count salt = accessRange Reading count p $ \bytes at ->
  let go !hash i = if i == at + count then return hash else read8 bytes i >>= \byte -> go ((hash * 0x100000001B3) `xor` byte) (i + 1)
  in stToIO (go salt at)
{-# INLINE c_hashable_fnv_hash #-}

c_hashable_fnv_hash_offset :: Memory -> Int -> Int -> Int -> IO Int
c_hashable_fnv_hash_offset p offset count salt = c_hashable_fnv_hash (plusPtr p offset) count salt
{-# INLINE c_hashable_fnv_hash_offset #-}

-- splitmix

-- | A seed from the clocks, which is no secret.
c_splitmix_init :: IO Word64
c_splitmix_init = foldl' (\seed now -> rotateL seed 21 * 0x9E3779B97F4A7C15 + now) 0 <$> mapM readClock [0, 1, 2]

-- tf-random

-- | Encrypts four words by Threefish-256, with a tweak of zero. The flag exchanges the halves of each word.
c_Threefish_256_Process_Block :: Ptr Word64 -> Ptr Word64 -> Ptr Word64 -> Bool -> IO ()
c_Threefish_256_Process_Block keyAt blockAt target exchanges = do
  key <- peekArray 4 keyAt
  block <- peekArray 4 blockAt
  let schedule = cycle (key ++ [foldl' xor 0x1BD11BDAA9FC1A22 key])
      inject n = zipWith3 (\k extra x -> x + k + extra) (drop n schedule) [0, 0, 0, fromIntegral n]
      fourRounds xs (n, turns) = inject n (foldl' mix xs turns)
      rotations = cycle [[(14, 16), (52, 57), (23, 40), (5, 37)], [(25, 33), (46, 12), (58, 22), (32, 32)]]
  pokeArray target (map (if exchanges then (`rotate` 32) else id) (foldl' fourRounds (inject 0 block) (zip [1 .. 18] rotations)))
  where
    mix [a, b, c, d] (first, second) =
      let { !ab = a + b; !cd = c + d; !b' = rotateL b first `xor` ab; !d' = rotateL d second `xor` cd } in [ab, d', cd, b']
    mix others _ = others

-- unliftio

c_unliftio_inittime :: IO ()
c_unliftio_inittime = return ()

c_unliftio_gettime :: IO Double
c_unliftio_gettime = getMonotonicTime
