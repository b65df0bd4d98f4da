-- | The machine's operations on blocks of bytes. Offsets count bytes, and the machine checks each.
module Lazyvm.Bytes (Bytes, bytesLength, module Lazyvm.Bytes) where

import Lazyvm.Base (Bytes, ST, bytesLength)

foreign import prim "bytes.new" allocate :: Int -> ST s Bytes
foreign import prim "bytes.index8" index8 :: Bytes -> Int -> Int
foreign import prim "bytes.index16" index16 :: Bytes -> Int -> Int
foreign import prim "bytes.index32" index32 :: Bytes -> Int -> Int
foreign import prim "bytes.index64" index64 :: Bytes -> Int -> Int
foreign import prim "bytes.read8" read8 :: Bytes -> Int -> ST s Int
foreign import prim "bytes.read16" read16 :: Bytes -> Int -> ST s Int
foreign import prim "bytes.read32" read32 :: Bytes -> Int -> ST s Int
foreign import prim "bytes.read64" read64 :: Bytes -> Int -> ST s Int
foreign import prim "bytes.write8" write8 :: Bytes -> Int -> Int -> ST s ()
foreign import prim "bytes.write16" write16 :: Bytes -> Int -> Int -> ST s ()
foreign import prim "bytes.write32" write32 :: Bytes -> Int -> Int -> ST s ()
foreign import prim "bytes.write64" write64 :: Bytes -> Int -> Int -> ST s ()
foreign import prim "bytes.copy" copyBytes :: Bytes -> Int -> Bytes -> Int -> Int -> ST s ()
foreign import prim "bytes.fill" fillBytes :: Bytes -> Int -> Int -> Int -> ST s ()
foreign import prim "bytes.compare" compareBytes :: Bytes -> Int -> Bytes -> Int -> Int -> Int
foreign import prim "bytes.find" findByte :: Bytes -> Int -> Int -> Int -> Int
foreign import prim "bytes.search" searchBytes :: Bytes -> Int -> Int -> Bytes -> Int -> Int -> Int

foreign import prim "float.to_bits" doubleBits :: Double -> Int
foreign import prim "float.from_bits" bitsDouble :: Int -> Double
foreign import prim "float.to_bits32" floatBits :: Float -> Int
foreign import prim "float.from_bits32" bitsFloat :: Int -> Float

cloneBytes :: Bytes -> ST s Bytes
cloneBytes bytes = do
  copy <- allocate (bytesLength bytes)
  copyBytes bytes 0 copy 0 (bytesLength bytes)
  return copy

-- | Fills a block with copies of its first bytes, of which there is at least one.
repeatPrefix :: Bytes -> Int -> ST s ()
repeatPrefix bytes done
  | done >= bytesLength bytes = return ()
  | otherwise = copyBytes bytes 0 bytes done (min done (bytesLength bytes - done)) >> repeatPrefix bytes (2 * done)
