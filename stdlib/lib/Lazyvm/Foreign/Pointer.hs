{-# LANGUAGE BangPatterns, MagicHash, RoleAnnotations #-}
-- | Pointers, and the checks on every access through one.
--
-- Note [Pointers]
-- A pointer is a block of bytes in the heap, an offset, and a cell that says whether the block
-- may still be used. Arithmetic changes only the offset, so no pointer strays into another block.
-- The collector frees a block when nothing points to it: @free@ only forbids its further use.
-- A number that is no block's address, such as null, is an offset in an empty block that is 'Absent'.
-- For the numbers that stand for blocks, see Note [Addresses].
module Lazyvm.Foreign.Pointer where

import Lazyvm.Base (ST, conTag, intToWord, sameObject, tagToCon, unsafeCoerce)
import Lazyvm.Bytes
import Lazyvm.Mutable
import Lazyvm.Unboxed (Addr#)
import Numeric (showHex)

foreign import prim "value.kind" kindOf :: Addr# -> Int
foreign import prim "bytes.read_flag" readFlag :: Bytes -> Int -> ST RealWorld Int
foreign import prim "value.touch" keepAlive :: a -> ST RealWorld ()

type role Ptr representational

data Ptr a = Pointer !Bytes !Int !Life

-- | One byte, the tag of a 'Lifetime'. It is read as a flag, so a loop that makes no call reads it once.
newtype Life = Life Bytes

-- | Those before 'Constant' can be written, and those up to it read.
data Lifetime
  = Collected -- ^ Usable for as long as it is reachable.
  | Scoped -- ^ From @alloca@, and then 'Expired'.
  | Allocated -- ^ From @malloc@, and then 'Freed'.
  | Pinned -- ^ As 'Allocated', but kept alive for its address.
  | Constant
  | Freed
  | Expired
  | Absent

nullPtr :: Ptr a
nullPtr = unsafePerformIO (newBlock Absent 0)
{-# NOINLINE nullPtr #-}

castPtr :: Ptr a -> Ptr b
castPtr p = unsafeCoerce p

plusPtr :: Ptr a -> Int -> Ptr b
plusPtr (Pointer bytes at life) n = Pointer bytes (at + n) life
{-# INLINE plusPtr #-}

sameBlock :: Ptr a -> Ptr b -> Bool
sameBlock (Pointer x _ _) (Pointer y _ _) = sameObject x y
{-# INLINE sameBlock #-}

offsetOf :: Ptr a -> Int
offsetOf (Pointer _ at _) = at

-- | Whether it is a mere number, which is then its offset.
isNumber :: Ptr a -> Bool
isNumber p = sameBlock p nullPtr

isNull :: Ptr a -> Bool
isNull p = offsetOf p == 0 && isNumber p

-- | An @Addr#@ is a pointer, or else the bare bytes of a literal.
fromAddr :: Addr# -> Ptr a
fromAddr address = if isLiteral address then Pointer (unsafeCoerce address) 0 constant else unsafeCoerce address
{-# INLINE fromAddr #-}

toAddr :: Ptr a -> Addr#
toAddr p = unsafeCoerce p

isLiteral :: Addr# -> Bool
isLiteral address = kindOf address == 4
{-# INLINE isLiteral #-}

-- Blocks

newBlock :: Lifetime -> Int -> IO (Ptr a)
newBlock lifetime size = newBytes size >>= blockOf lifetime
{-# INLINE newBlock #-}

blockOf :: Lifetime -> Bytes -> IO (Ptr a)
blockOf lifetime bytes = stToIO (replicateByte 1 (conTag lifetime)) >>= \cell -> return $! Pointer bytes 0 (Life cell)
{-# INLINE blockOf #-}

readLife :: Life -> IO Lifetime
readLife life = tagToCon <$> lifeTag life

lifeTag :: Life -> IO Int
lifeTag (Life cell) = stToIO (readFlag cell 0)
{-# INLINE lifeTag #-}

writeLife :: Life -> Lifetime -> IO ()
writeLife (Life cell) lifetime = stToIO (fillBytes cell 0 1 (conTag lifetime))

-- | Points into bytes that something else owns, such as a byte string or an array.
pointInto :: Bytes -> Int -> Ptr a
pointInto bytes at = Pointer bytes at collected
{-# INLINE pointInto #-}

-- | The lives that never change.
collected, constant :: Life
collected = unsafeCoerce "\0"#
constant = unsafeCoerce "\4"#

-- | Keeps a value alive up to this point.
touch :: a -> IO ()
touch x = stToIO (keepAlive x)
{-# INLINE touch #-}

-- Accesses

data Access = Reading | Writing

-- | Checks an access to one or more bytes, and passes on their place. The back end finds that the
-- machine's own check of the bounds follows from this one, and drops it.
access :: Access -> Int -> Ptr a -> (Bytes -> Int -> ST RealWorld b) -> IO b
access how !count (Pointer bytes at life) use = lifeTag life >>= \tag ->
  let !size = bytesLength bytes
  in if allows how tag && size >= count && intToWord at <= intToWord (size - count)
    then stToIO (use bytes at)
    else refuse how count tag size at
{-# INLINE access #-}

allows :: Access -> Int -> Bool
allows Reading tag = tag <= conTag Constant
allows Writing tag = tag < conTag Constant
{-# INLINE allows #-}

-- | As 'access', for any count. A count of 0 is allowed at any pointer.
accessRange :: Access -> Int -> Ptr a -> (Bytes -> Int -> IO b) -> IO b
accessRange how !count (Pointer bytes at life) use = lifeTag life >>= \tag ->
  if count == 0 || count > 0 && allows how tag && at >= 0 && at <= bytesLength bytes - count
    then use bytes (if count == 0 then 0 else at)
    else refuse how count tag (bytesLength bytes) at
{-# INLINE accessRange #-}

refuse :: Access -> Int -> Int -> Int -> Int -> a
refuse how !count !tag !size !at = misuse (verb ++ " of " ++ counted count) (describePlace (tagToCon tag) size at)
  where verb = case how of { Reading -> "read"; Writing -> "write" }
{-# NOINLINE refuse #-}

misuse :: String -> String -> a
misuse what place = errorWithoutStackTrace ("invalid " ++ what ++ " " ++ place)

-- | Says where a pointer points, given the size of its block and its offset.
describePlace :: Lifetime -> Int -> Int -> String
describePlace lifetime size at = case lifetime of
  Absent
    | at == 0 -> "at a null pointer"
    | otherwise -> "at 0x" ++ showHex (intToWord at) ", which is in no block"
  Freed -> "in a block that has been freed"
  Expired -> "in a block whose alloca has returned"
  Constant -> inside "a constant"
  _ -> inside "a block"
  where inside block = "at offset " ++ shows at " of " ++ block ++ " of " ++ counted size

counted :: Int -> String
counted count = shows count (if count == 1 then " byte" else " bytes")

-- | The ranges may overlap.
copyRange :: Ptr a -> Ptr b -> Int -> IO ()
copyRange target source count = accessRange Reading count source $ \from i ->
  accessRange Writing count target $ \to j -> if count == 0 then return () else stToIO (copyBytes from i to j count)

fillRange :: Ptr a -> Int -> Int -> IO ()
fillRange target byte count = accessRange Writing count target $ \bytes at ->
  if count == 0 then return () else stToIO (fillBytes bytes at count byte)

-- | A copy in a block of its own.
cloneRange :: Ptr a -> Int -> IO Bytes
cloneRange source count = accessRange Reading count source $ \bytes at -> stToIO (joinBytes bytes at count bytes 0 0)

-- The machine's searches count as pure. These two stay calls, so that a result is not used again after a write.

-- | -1, 0 or 1.
compareRange :: Ptr a -> Ptr b -> Int -> IO Int
compareRange p q count = accessRange Reading count p $ \x i -> accessRange Reading count q $ \y j ->
  return $! compareBytes x i y j count
{-# NOINLINE compareRange #-}

-- | The distance to the first such byte among so many, or else their number. Only the bytes up to it must exist.
distanceTo :: Int -> Ptr a -> Int -> IO Int
distanceTo _ _ 0 = return 0
distanceTo byte p limit = access Reading 1 p $ \bytes at ->
  let !count = if limit < 0 then bytesLength bytes - at else min limit (bytesLength bytes - at)
      !found = findByte bytes at count byte
  in if found >= 0 then return $! found - at
     else if count == limit then return limit
     else unsafeIOToST (access Reading 1 (plusPtr p count) (\_ _ -> return limit))
{-# NOINLINE distanceTo #-}

-- | Null if there is no such byte.
findInRange :: Ptr a -> Int -> Int -> IO (Ptr a)
findInRange p byte count = distanceTo byte p count >>= \n -> return $! if n == count then nullPtr else plusPtr p n

stringLength :: Ptr a -> IO Int
stringLength p = distanceTo 0 p maxBound
