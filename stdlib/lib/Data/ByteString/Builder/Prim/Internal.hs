{-# LANGUAGE BangPatterns, ScopedTypeVariables #-}
-- | Makes encoders from actions on pointers, combines them, and runs them at a pointer.
module Data.ByteString.Builder.Prim.Internal
  ( Size, FixedPrim, fixedPrim, size, runF, emptyF, contramapF, pairF, storableToF
  , BoundedPrim, boundedPrim, boudedPrim, sizeBound, runB, emptyB, contramapB, pairB, eitherB, condB
  , toB, liftFixedToBounded, (>$<), (>*<), caseWordSize_32_64
  ) where

import Data.Word (Word8)
import Foreign.Storable
import Lazyvm.ByteString.Encoder
import Lazyvm.Foreign.Pointer
import Lazyvm.Mutable (stToIO, unsafeIOToST)

infixl 4 >$<
infixr 5 >*<

type Size = Int

class Encoder f where
  (>$<) :: (b -> a) -> f a -> f b
  (>*<) :: f a -> f b -> f (a, b)

instance Encoder FixedPrim where
  f >$< encoder = contramapF f encoder
  first >*< second = pairF first second

instance Encoder BoundedPrim where
  f >$< encoder = contramapB f encoder
  first >*< second = pairB first second

fixedPrim :: Int -> (a -> Ptr Word8 -> IO ()) -> FixedPrim a
fixedPrim count write = Fixed count (\x bytes at -> unsafeIOToST (write x (pointInto bytes at)))
{-# INLINE fixedPrim #-}

size :: FixedPrim a -> Int
size (Fixed count _) = count

runF :: FixedPrim a -> a -> Ptr Word8 -> IO ()
runF encoder x p = () <$ runB (toB encoder) x p
{-# INLINE runF #-}

emptyF :: FixedPrim a
emptyF = Fixed 0 (\_ _ _ -> return ())

contramapF :: (b -> a) -> FixedPrim a -> FixedPrim b
contramapF f (Fixed count write) = Fixed count (\x bytes at -> write (f x) bytes at)
{-# INLINE contramapF #-}

pairF :: FixedPrim a -> FixedPrim b -> FixedPrim (a, b)
pairF (Fixed m first) (Fixed n second) = Fixed (m + n) (\(x, y) bytes at -> first x bytes at >> second y bytes (at + m))
{-# INLINE pairF #-}

storableToF :: forall a. Storable a => FixedPrim a
storableToF = fixedPrim (sizeOf (undefined :: a)) (\x p -> poke (castPtr p) x)
{-# INLINE storableToF #-}

boundedPrim, boudedPrim :: Int -> (a -> Ptr Word8 -> IO (Ptr Word8)) -> BoundedPrim a
boundedPrim most write = Bounded most (\x bytes at -> unsafeIOToST (write x (pointInto bytes at)) >>= \end -> return $! offsetOf end)
boudedPrim = boundedPrim
{-# INLINE boundedPrim #-}

sizeBound :: BoundedPrim a -> Int
sizeBound (Bounded most _) = most

-- | This checks that the block may be written, and the machine checks where each write goes.
runB :: BoundedPrim a -> a -> Ptr Word8 -> IO (Ptr Word8)
runB (Bounded most write) x p@(Pointer bytes at life) =
  accessRange Writing (min 1 most) p (\_ _ -> stToIO (write x bytes at)) >>= \end -> return $! Pointer bytes end life
{-# INLINE runB #-}

emptyB :: BoundedPrim a
emptyB = toB emptyF

contramapB :: (b -> a) -> BoundedPrim a -> BoundedPrim b
contramapB f (Bounded most write) = Bounded most (\x bytes at -> write (f x) bytes at)
{-# INLINE contramapB #-}

pairB :: BoundedPrim a -> BoundedPrim b -> BoundedPrim (a, b)
pairB (Bounded m first) (Bounded n second) = Bounded (m + n) (\(x, y) bytes at -> first x bytes at >>= second y bytes)
{-# INLINE pairB #-}

eitherB :: BoundedPrim a -> BoundedPrim b -> BoundedPrim (Either a b)
eitherB (Bounded m left) (Bounded n right) =
  Bounded (max m n) (\side bytes at -> either (\x -> left x bytes at) (\y -> right y bytes at) side)
{-# INLINE eitherB #-}

condB :: (a -> Bool) -> BoundedPrim a -> BoundedPrim a -> BoundedPrim a
condB test (Bounded m yes) (Bounded n no) = Bounded (max m n) (\x bytes at -> if test x then yes x bytes at else no x bytes at)
{-# INLINE condB #-}

toB, liftFixedToBounded :: FixedPrim a -> BoundedPrim a
toB (Fixed count write) = Bounded count (\x bytes !at -> write x bytes at >> (return $! at + count))
liftFixedToBounded encoder = toB encoder
{-# INLINE toB #-}
{-# INLINE liftFixedToBounded #-}

caseWordSize_32_64 :: a -> a -> a
caseWordSize_32_64 _ wide = wide
