{-# LANGUAGE RoleAnnotations #-}
-- | Comparing, subtracting and showing pointers, and the pointers to functions and to Haskell values.
module Lazyvm.Foreign.Ptr where

import Lazyvm.Base (bytesLength, intToWord, xorInt)
import Lazyvm.Foreign.Address
import Lazyvm.Foreign.Pointer
import Numeric (showHex)

instance Eq (Ptr a) where
  p == q = if sameBlock p q then offsetOf p == offsetOf q else equalApart p q
  {-# INLINE (==) #-}
  p /= q = not (p == q)
  {-# INLINE (/=) #-}

-- | Needs addresses only if one of them has strayed from its block.
equalApart :: Ptr a -> Ptr a -> Bool
equalApart p q = not (isHome p && isHome q) && addressOf p == addressOf q
  where isHome (Pointer bytes at _) = at >= 0 && at <= bytesLength bytes
{-# NOINLINE equalApart #-}

instance Ord (Ptr a) where
  compare p q = ordered compare p q
  p < q = ordered (<) p q
  p <= q = ordered (<=) p q
  p > q = ordered (>) p q
  p >= q = ordered (>=) p q
  {-# INLINE compare #-}
  {-# INLINE (<) #-}
  {-# INLINE (<=) #-}
  {-# INLINE (>) #-}
  {-# INLINE (>=) #-}

-- | Offsets have a sign and addresses have none, so they sort alike if the top bits agree.
ordered :: (Int -> Int -> r) -> Ptr a -> Ptr a -> r
ordered relation p@(Pointer _ i _) q@(Pointer _ j _)
  | sameBlock p q && xorInt i j >= 0 = relation i j
  | otherwise = relation (orderApart p q) 0
{-# INLINE ordered #-}

-- | -1, 0 or 1.
orderApart :: Ptr a -> Ptr a -> Int
orderApart p q = fromEnum (compare (intToWord (addressOf p)) (intToWord (addressOf q))) - 1
{-# NOINLINE orderApart #-}

instance Show (Ptr a) where
  showsPrec _ p = showString "0x" . showString (replicate (16 - length digits) '0') . showString digits
    where digits = showHex (intToWord (addressOf p)) ""

minusPtr :: Ptr a -> Ptr b -> Int
minusPtr p q = if sameBlock p q then offsetOf p - offsetOf q else minusApart p q
{-# INLINE minusPtr #-}

minusApart :: Ptr a -> Ptr b -> Int
minusApart p q = addressOf p - addressOf q
{-# NOINLINE minusApart #-}

-- | A block starts a page, so its address is seldom needed.
alignPtr :: Ptr a -> Int -> Ptr a
alignPtr p multiple = plusPtr p (negate place `mod` multiple)
  where place = if pageSize `rem` multiple == 0 then offsetOf p else addressOf p

-- Functions

type role FunPtr representational
type role StablePtr representational

-- | The address of a Haskell function, which takes and yields what the type says.
newtype FunPtr a = FunPointer (Ptr a)
  deriving (Eq, Ord)

instance Show (FunPtr a) where
  showsPrec d (FunPointer p) = showsPrec d p

nullFunPtr :: FunPtr a
nullFunPtr = FunPointer nullPtr

castFunPtr :: FunPtr a -> FunPtr b
castFunPtr (FunPointer p) = FunPointer (castPtr p)

castFunPtrToPtr :: FunPtr a -> Ptr b
castFunPtrToPtr (FunPointer p) = castPtr p

castPtrToFunPtr :: Ptr a -> FunPtr b
castPtrToFunPtr p = FunPointer (castPtr p)

newFunPtr :: a -> IO (FunPtr a)
newFunPtr function = FunPointer <$> holdValue function

functionAt :: FunPtr a -> IO a
functionAt (FunPointer p) = heldOrRefuse "call" "function" p

freeHaskellFunPtr :: FunPtr a -> IO ()
freeHaskellFunPtr (FunPointer p) = heldOrRefuse "freeHaskellFunPtr" "function" p >> releaseValue (offsetOf p)

heldOrRefuse :: String -> String -> Ptr b -> IO a
heldOrRefuse what kind p = heldValue p >>= maybe (misuse what place) return
  where place = if isNull p then "of a null pointer" else "of a pointer that leads to no " ++ kind ++ ", or has been freed"

-- Values

newtype StablePtr a = StablePointer (Ptr ())
  deriving Eq

newStablePtr :: a -> IO (StablePtr a)
newStablePtr value = StablePointer <$> holdValue value

deRefStablePtr :: StablePtr a -> IO a
deRefStablePtr (StablePointer p) = heldOrRefuse "deRefStablePtr" "value" p

freeStablePtr :: StablePtr a -> IO ()
freeStablePtr (StablePointer p)
  | isNull p = return ()
  | otherwise = heldOrRefuse "freeStablePtr" "value" p >> releaseValue (offsetOf p)

castStablePtrToPtr :: StablePtr a -> Ptr ()
castStablePtrToPtr (StablePointer p) = p

castPtrToStablePtr :: Ptr () -> StablePtr a
castPtrToStablePtr p = StablePointer p
