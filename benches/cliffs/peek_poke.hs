{-# LANGUAGE BangPatterns #-}
-- Loops of peek and poke: a fill, a map in place, a copy of bytes, a histogram and a sum.
import Control.Monad (forM_)
import Data.Bits (shiftR, xor)
import Data.Word (Word32, Word8)
import Foreign.Marshal (allocaArray, callocArray, free, mallocArray)
import Foreign.Ptr (Ptr, castPtr, plusPtr)
import Foreign.Storable (peek, peekElemOff, poke, pokeElemOff)

size :: Int
size = 4096

fill :: Ptr Word32 -> Word32 -> IO ()
fill p seed = forM_ [0 .. size - 1] $ \i -> pokeElemOff p i (fromIntegral i * 2654435761 + seed)

scramble :: Ptr Word32 -> IO ()
scramble p = forM_ [0 .. size - 1] $ \i -> peekElemOff p i >>= \x -> pokeElemOff p i (x `xor` (x `shiftR` 7))

copyUp :: Ptr Word8 -> Ptr Word8 -> Int -> IO ()
copyUp _ _ 0 = return ()
copyUp !to !from n = peek from >>= poke to . (+ 1) >> copyUp (to `plusPtr` 1) (from `plusPtr` 1) (n - 1)

tally :: Ptr Int -> Ptr Word8 -> Int -> IO ()
tally counts p n = forM_ [0 .. n - 1] $ \i -> do
  k <- fromIntegral <$> peekElemOff p i
  peekElemOff counts k >>= pokeElemOff counts k . (+ 1)

weigh :: Ptr Int -> Int -> IO Int
weigh p n = go 0 0
  where
    go !i !total
      | i == n = return total
      | otherwise = peekElemOff p i >>= \x -> go (i + 1) (total + i * x)

main :: IO ()
main = allocaArray size $ \numbers -> do
  bytes <- mallocArray size
  counts <- callocArray 256
  forM_ [1 .. 40000] $ \seed -> do
    fill numbers seed
    scramble numbers
    copyUp bytes (castPtr numbers) size
    tally counts bytes size
  weigh counts 256 >>= print
  free bytes >> free counts
