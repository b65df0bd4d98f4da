{-# LANGUAGE MagicHash #-}
-- | GHC's arithmetic on addresses, which are pointers by another name, and its strings at addresses.
module Lazyvm.Unboxed.Address where

import Lazyvm.Base (unpackString, unsafeChr, unsafeCoerce)
import Lazyvm.Foreign.Address (addressOf, pointerAt)
import Lazyvm.Foreign.Pointer
import Lazyvm.Foreign.Ptr
import Lazyvm.Mutable (unsafePerformIO)
import Lazyvm.Unboxed
import Lazyvm.Unboxed.Bits (indexBitsAt)

-- These let a type with such a field derive them.
instance Eq Addr# where x == y = fromAddr x == fromAddr y
instance Ord Addr# where compare x y = compare (fromAddr x) (fromAddr y)

nullAddr# :: Addr#
nullAddr# = toAddr nullPtr

plusAddr# :: Addr# -> Int# -> Addr#
plusAddr# address n = toAddr (plusPtr (fromAddr address) (I# n))
{-# INLINE plusAddr# #-}

minusAddr# :: Addr# -> Addr# -> Int#
minusAddr# x y = unsafeCoerce (minusPtr (fromAddr x) (fromAddr y))
{-# INLINE minusAddr# #-}

remAddr# :: Addr# -> Int# -> Int#
remAddr# address n = remInt# (addr2Int# address) n

addr2Int# :: Addr# -> Int#
addr2Int# address = unsafeCoerce (addressOf (fromAddr address))

int2Addr# :: Int# -> Addr#
int2Addr# n = toAddr (pointerAt (I# n))

eqAddr#, neAddr#, ltAddr#, leAddr#, gtAddr#, geAddr# :: Addr# -> Addr# -> Int#
eqAddr# x y = getTag (fromAddr x == fromAddr y)
neAddr# x y = getTag (fromAddr x /= fromAddr y)
ltAddr# x y = getTag (fromAddr x < fromAddr y)
leAddr# x y = getTag (fromAddr x <= fromAddr y)
gtAddr# x y = ltAddr# y x
geAddr# x y = leAddr# y x

-- | The number of bytes before the first zero. The compiler ends each literal with one.
cstringLength# :: Addr# -> Int#
cstringLength# address = go 0#
  where go i = if indexBitsAt 1 address (I# i) == 0 then i else go (i +# 1#)

unpackCString#, unpackCStringUtf8# :: Addr# -> String
unpackCString# address = go 0
  where
    go i = case indexBitsAt 1 address i of
      0 -> []
      byte -> unsafeChr byte : go (i + 1)
unpackCStringUtf8# address = unpackString (unsafePerformIO (cloneRange (fromAddr address) (I# (cstringLength# address))))

unpackAppendCString#, unpackAppendCStringUtf8# :: Addr# -> String -> String
unpackAppendCString# address rest = unpackCString# address ++ rest
unpackAppendCStringUtf8# address rest = unpackCStringUtf8# address ++ rest

unpackFoldrCString#, unpackFoldrCStringUtf8# :: Addr# -> (Char -> a -> a) -> a -> a
unpackFoldrCString# address f z = foldr f z (unpackCString# address)
unpackFoldrCStringUtf8# address f z = foldr f z (unpackCStringUtf8# address)

unpackNBytes# :: Addr# -> Int# -> String
unpackNBytes# address count = [unsafeChr (indexBitsAt 1 address i) | i <- [0 .. I# count - 1]]
