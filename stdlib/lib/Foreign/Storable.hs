{-# LANGUAGE CPP, DerivingStrategies, GeneralizedNewtypeDeriving, ScopedTypeVariables #-}
{-# LANGUAGE StandaloneDeriving #-}
-- | Values of a fixed size that can be kept in blocks of memory, in the layout that C gives them.
module Foreign.Storable (Storable (..)) where

import Data.Complex (Complex (..))
import Data.Functor.Const (Const (..))
import Data.Functor.Identity (Identity (..))
import Data.Ord (Down (..))
import Data.Ratio (Ratio, denominator, numerator, (%))
import Lazyvm.Base (ST, conTag, ord, unsafeChr)
import Lazyvm.Bytes
import Lazyvm.Foreign.Address
import Lazyvm.Foreign.Pointer
import Lazyvm.Foreign.Ptr
import Lazyvm.Mutable (RealWorld)
import Lazyvm.Sized

class Storable a where
  sizeOf, alignment :: a -> Int
  peekElemOff :: Ptr a -> Int -> IO a
  pokeElemOff :: Ptr a -> Int -> a -> IO ()
  peekByteOff :: Ptr b -> Int -> IO a
  pokeByteOff :: Ptr b -> Int -> a -> IO ()
  peek :: Ptr a -> IO a
  poke :: Ptr a -> a -> IO ()

  peekElemOff p i = peekByteOff p (i * sizeOf (undefined :: a))
  pokeElemOff p i x = pokeByteOff p (i * sizeOf x) x
  peekByteOff p n = peek (plusPtr p n)
  pokeByteOff p n x = poke (plusPtr p n) x
  peek p = peekElemOff p 0
  poke p x = pokeElemOff p 0 x
  {-# INLINE peekElemOff #-}
  {-# INLINE pokeElemOff #-}
  {-# INLINE peekByteOff #-}
  {-# INLINE pokeByteOff #-}
  {-# INLINE peek #-}
  {-# INLINE poke #-}

load :: Int -> (Bytes -> Int -> ST RealWorld Int) -> (Int -> a) -> Ptr b -> Int -> IO a
load size get decode p n = access Reading size (plusPtr p n) get >>= \bits -> return $! decode bits
{-# INLINE load #-}

store :: Int -> (Bytes -> Int -> Int -> ST RealWorld ()) -> Ptr b -> Int -> Int -> IO ()
store size put p n bits = bits `seq` access Writing size (plusPtr p n) (\bytes at -> put bytes at bits)
{-# INLINE store #-}

-- T takes SIZE bytes. DECODE is given bits that are extended with zeros. No method is left to its
-- default, which would go through the dictionary until the program is optimised whole.
#define SCALAR(T, SIZE, READ, WRITE, ENCODE, DECODE) \
  instance Storable T where \
    { sizeOf _ = SIZE \
    ; alignment _ = SIZE \
    ; peek p = load SIZE READ DECODE p 0 \
    ; {-# INLINE peek #-} \
    ; peekByteOff p n = load SIZE READ DECODE p n \
    ; {-# INLINE peekByteOff #-} \
    ; peekElemOff p i = load SIZE READ DECODE p (i * SIZE) \
    ; {-# INLINE peekElemOff #-} \
    ; poke p x = store SIZE WRITE p 0 (ENCODE x) \
    ; {-# INLINE poke #-} \
    ; pokeByteOff p n x = store SIZE WRITE p n (ENCODE x) \
    ; {-# INLINE pokeByteOff #-} \
    ; pokeElemOff p i x = store SIZE WRITE p (i * SIZE) (ENCODE x) \
    ; {-# INLINE pokeElemOff #-} \
    }

SCALAR(Bool, 4, read32, write32, conTag, (/= 0))
SCALAR(Char, 4, read32, write32, ord, unsafeChr)
SCALAR(Double, 8, read64, write64, doubleBits, bitsDouble)
SCALAR(Float, 4, read32, write32, floatBits, bitsFloat)
SCALAR(Int, 8, read64, write64, id, id)
SCALAR(Int8, 1, read8, write8, fromIntegral, fromIntegral)
SCALAR(Int16, 2, read16, write16, fromIntegral, fromIntegral)
SCALAR(Int32, 4, read32, write32, fromIntegral, fromIntegral)
SCALAR(Int64, 8, read64, write64, fromIntegral, fromIntegral)
SCALAR(Word, 8, read64, write64, fromIntegral, fromIntegral)
SCALAR(Word8, 1, read8, write8, fromIntegral, fromIntegral)
SCALAR(Word16, 2, read16, write16, fromIntegral, fromIntegral)
SCALAR(Word32, 4, read32, write32, fromIntegral, fromIntegral)
SCALAR(Word64, 8, read64, write64, fromIntegral, fromIntegral)

instance Storable () where
  sizeOf _ = 0
  alignment _ = 1
  peek _ = return ()
  poke _ _ = return ()

-- | See Note [Addresses].
instance Storable (Ptr a) where
  sizeOf _ = 8
  alignment _ = 8
  peek p = peek (castPtr p) >>= resolveAddress
  poke p target = exposeAddress target >>= poke (castPtr p)

deriving newtype instance Storable (FunPtr a)
deriving newtype instance Storable (StablePtr a)
deriving newtype instance Storable a => Storable (Identity a)
deriving newtype instance Storable a => Storable (Const a b)
deriving newtype instance Storable a => Storable (Down a)

instance Storable a => Storable (Complex a) where
  sizeOf _ = 2 * sizeOf (undefined :: a)
  alignment _ = alignment (undefined :: a)
  peek p = peekPair (:+) (castPtr p)
  poke p (x :+ y) = pokePair (castPtr p) x y

instance (Storable a, Integral a) => Storable (Ratio a) where
  sizeOf _ = 2 * sizeOf (undefined :: a)
  alignment _ = alignment (undefined :: a)
  peek p = peekPair (%) (castPtr p)
  poke p x = pokePair (castPtr p) (numerator x) (denominator x)

peekPair :: Storable a => (a -> a -> b) -> Ptr a -> IO b
peekPair make p = make <$> peek p <*> peekElemOff p 1
{-# INLINE peekPair #-}

pokePair :: Storable a => Ptr a -> a -> a -> IO ()
pokePair p x y = poke p x >> pokeElemOff p 1 y
{-# INLINE pokePair #-}
