{-# LANGUAGE DerivingStrategies, GeneralizedNewtypeDeriving #-}
-- | Pointers to data and to functions. See Note [Pointers].
module Foreign.Ptr
  ( Ptr, nullPtr, castPtr, plusPtr, alignPtr, minusPtr
  , FunPtr, nullFunPtr, castFunPtr, castFunPtrToPtr, castPtrToFunPtr, freeHaskellFunPtr
  , IntPtr (..), ptrToIntPtr, intPtrToPtr, WordPtr (..), ptrToWordPtr, wordPtrToPtr
  ) where

import Data.Bits (Bits, FiniteBits)
import Data.Ix (Ix)
import Foreign.Storable (Storable)
import Lazyvm.Foreign.Address
import Lazyvm.Foreign.Pointer
import Lazyvm.Foreign.Ptr

newtype IntPtr = IntPtr Int
  deriving newtype (Eq, Ord, Read, Show, Enum, Bounded, Num, Real, Integral, Ix, Bits, FiniteBits, Storable)

newtype WordPtr = WordPtr Word
  deriving newtype (Eq, Ord, Read, Show, Enum, Bounded, Num, Real, Integral, Ix, Bits, FiniteBits, Storable)

ptrToIntPtr :: Ptr a -> IntPtr
ptrToIntPtr p = IntPtr (addressOf p)

intPtrToPtr :: IntPtr -> Ptr a
intPtrToPtr (IntPtr address) = pointerAt address

ptrToWordPtr :: Ptr a -> WordPtr
ptrToWordPtr p = WordPtr (fromIntegral (addressOf p))

wordPtrToPtr :: WordPtr -> Ptr a
wordPtrToPtr (WordPtr address) = pointerAt (fromIntegral address)
