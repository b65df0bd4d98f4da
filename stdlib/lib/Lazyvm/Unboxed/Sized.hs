{-# LANGUAGE BangPatterns, MagicHash, UnboxedTuples #-}
-- | GHC's operations on numbers of a fixed width. Each is an @Int#@ or a @Word#@ within its type's bounds,
-- so widening costs nothing, and an operation that could leave the bounds narrows its result.
module Lazyvm.Unboxed.Sized where

import Lazyvm.Unboxed

-- Int8# to Int64#

int8ToInt#, int16ToInt#, int32ToInt#, int64ToInt#, intToInt8#, intToInt16#, intToInt32#, intToInt64# :: Int# -> Int#
int8ToInt# x = x
int16ToInt# x = x
int32ToInt# x = x
int64ToInt# x = x
intToInt8# x = narrow8Int# x
intToInt16# x = narrow16Int# x
intToInt32# x = narrow32Int# x
intToInt64# x = x

word8ToInt8#, word16ToInt16#, word32ToInt32#, word64ToInt64# :: Word# -> Int#
word8ToInt8# x = narrow8Int# (word2Int# x)
word16ToInt16# x = narrow16Int# (word2Int# x)
word32ToInt32# x = narrow32Int# (word2Int# x)
word64ToInt64# x = word2Int# x

plusInt8#, plusInt16#, plusInt32#, plusInt64# :: Int# -> Int# -> Int#
plusInt8# x y = narrow8Int# (x +# y)
plusInt16# x y = narrow16Int# (x +# y)
plusInt32# x y = narrow32Int# (x +# y)
plusInt64# x y = x +# y

subInt8#, subInt16#, subInt32#, subInt64# :: Int# -> Int# -> Int#
subInt8# x y = narrow8Int# (x -# y)
subInt16# x y = narrow16Int# (x -# y)
subInt32# x y = narrow32Int# (x -# y)
subInt64# x y = x -# y

timesInt8#, timesInt16#, timesInt32#, timesInt64# :: Int# -> Int# -> Int#
timesInt8# x y = narrow8Int# (x *# y)
timesInt16# x y = narrow16Int# (x *# y)
timesInt32# x y = narrow32Int# (x *# y)
timesInt64# x y = x *# y

quotInt8#, quotInt16#, quotInt32#, quotInt64# :: Int# -> Int# -> Int#
quotInt8# x y = narrow8Int# (quotInt# x y)
quotInt16# x y = narrow16Int# (quotInt# x y)
quotInt32# x y = narrow32Int# (quotInt# x y)
quotInt64# x y = quotInt# x y

remInt8#, remInt16#, remInt32#, remInt64# :: Int# -> Int# -> Int#
remInt8# x y = remInt# x y
remInt16# x y = remInt# x y
remInt32# x y = remInt# x y
remInt64# x y = remInt# x y

quotRemInt8#, quotRemInt16#, quotRemInt32# :: Int# -> Int# -> (# Int#, Int# #)
quotRemInt8# x y = let { !q = quotInt8# x y; !r = remInt# x y } in (# q, r #)
quotRemInt16# x y = let { !q = quotInt16# x y; !r = remInt# x y } in (# q, r #)
quotRemInt32# x y = let { !q = quotInt32# x y; !r = remInt# x y } in (# q, r #)

negateInt8#, negateInt16#, negateInt32#, negateInt64# :: Int# -> Int#
negateInt8# x = narrow8Int# (negateInt# x)
negateInt16# x = narrow16Int# (negateInt# x)
negateInt32# x = narrow32Int# (negateInt# x)
negateInt64# x = negateInt# x

eqInt8#, eqInt16#, eqInt32#, eqInt64# :: Int# -> Int# -> Int#
eqInt8# x y = x ==# y
eqInt16# x y = x ==# y
eqInt32# x y = x ==# y
eqInt64# x y = x ==# y

neInt8#, neInt16#, neInt32#, neInt64# :: Int# -> Int# -> Int#
neInt8# x y = x /=# y
neInt16# x y = x /=# y
neInt32# x y = x /=# y
neInt64# x y = x /=# y

ltInt8#, ltInt16#, ltInt32#, ltInt64# :: Int# -> Int# -> Int#
ltInt8# x y = x <# y
ltInt16# x y = x <# y
ltInt32# x y = x <# y
ltInt64# x y = x <# y

leInt8#, leInt16#, leInt32#, leInt64# :: Int# -> Int# -> Int#
leInt8# x y = x <=# y
leInt16# x y = x <=# y
leInt32# x y = x <=# y
leInt64# x y = x <=# y

gtInt8#, gtInt16#, gtInt32#, gtInt64# :: Int# -> Int# -> Int#
gtInt8# x y = x ># y
gtInt16# x y = x ># y
gtInt32# x y = x ># y
gtInt64# x y = x ># y

geInt8#, geInt16#, geInt32#, geInt64# :: Int# -> Int# -> Int#
geInt8# x y = x >=# y
geInt16# x y = x >=# y
geInt32# x y = x >=# y
geInt64# x y = x >=# y

uncheckedShiftLInt8#, uncheckedShiftLInt16#, uncheckedShiftLInt32#, uncheckedIShiftL64# :: Int# -> Int# -> Int#
uncheckedShiftLInt8# x n = narrow8Int# (uncheckedIShiftL# x n)
uncheckedShiftLInt16# x n = narrow16Int# (uncheckedIShiftL# x n)
uncheckedShiftLInt32# x n = narrow32Int# (uncheckedIShiftL# x n)
uncheckedIShiftL64# x n = uncheckedIShiftL# x n

uncheckedShiftRAInt8#, uncheckedShiftRAInt16#, uncheckedShiftRAInt32#, uncheckedIShiftRA64# :: Int# -> Int# -> Int#
uncheckedShiftRAInt8# x n = uncheckedIShiftRA# x n
uncheckedShiftRAInt16# x n = uncheckedIShiftRA# x n
uncheckedShiftRAInt32# x n = uncheckedIShiftRA# x n
uncheckedIShiftRA64# x n = uncheckedIShiftRA# x n

uncheckedShiftRLInt8#, uncheckedShiftRLInt16#, uncheckedShiftRLInt32#, uncheckedIShiftRL64# :: Int# -> Int# -> Int#
uncheckedShiftRLInt8# x n = word8ToInt8# (uncheckedShiftRL# (int8ToWord8# x) n)
uncheckedShiftRLInt16# x n = word16ToInt16# (uncheckedShiftRL# (int16ToWord16# x) n)
uncheckedShiftRLInt32# x n = word32ToInt32# (uncheckedShiftRL# (int32ToWord32# x) n)
uncheckedIShiftRL64# x n = uncheckedIShiftRL# x n

-- Word8# to Word64#

word8ToWord#, word16ToWord#, word32ToWord#, word64ToWord#, wordToWord8#, wordToWord16#, wordToWord32#, wordToWord64#
  :: Word# -> Word#
word8ToWord# x = x
word16ToWord# x = x
word32ToWord# x = x
word64ToWord# x = x
wordToWord8# x = narrow8Word# x
wordToWord16# x = narrow16Word# x
wordToWord32# x = narrow32Word# x
wordToWord64# x = x

int8ToWord8#, int16ToWord16#, int32ToWord32#, int64ToWord64# :: Int# -> Word#
int8ToWord8# x = narrow8Word# (int2Word# x)
int16ToWord16# x = narrow16Word# (int2Word# x)
int32ToWord32# x = narrow32Word# (int2Word# x)
int64ToWord64# x = int2Word# x

plusWord8#, plusWord16#, plusWord32#, plusWord64# :: Word# -> Word# -> Word#
plusWord8# x y = narrow8Word# (plusWord# x y)
plusWord16# x y = narrow16Word# (plusWord# x y)
plusWord32# x y = narrow32Word# (plusWord# x y)
plusWord64# x y = plusWord# x y

subWord8#, subWord16#, subWord32#, subWord64# :: Word# -> Word# -> Word#
subWord8# x y = narrow8Word# (minusWord# x y)
subWord16# x y = narrow16Word# (minusWord# x y)
subWord32# x y = narrow32Word# (minusWord# x y)
subWord64# x y = minusWord# x y

timesWord8#, timesWord16#, timesWord32#, timesWord64# :: Word# -> Word# -> Word#
timesWord8# x y = narrow8Word# (timesWord# x y)
timesWord16# x y = narrow16Word# (timesWord# x y)
timesWord32# x y = narrow32Word# (timesWord# x y)
timesWord64# x y = timesWord# x y

quotWord8#, quotWord16#, quotWord32#, quotWord64# :: Word# -> Word# -> Word#
quotWord8# x y = quotWord# x y
quotWord16# x y = quotWord# x y
quotWord32# x y = quotWord# x y
quotWord64# x y = quotWord# x y

remWord8#, remWord16#, remWord32#, remWord64# :: Word# -> Word# -> Word#
remWord8# x y = remWord# x y
remWord16# x y = remWord# x y
remWord32# x y = remWord# x y
remWord64# x y = remWord# x y

quotRemWord8#, quotRemWord16#, quotRemWord32# :: Word# -> Word# -> (# Word#, Word# #)
quotRemWord8# x y = let { !q = quotWord8# x y; !r = remWord# x y } in (# q, r #)
quotRemWord16# x y = let { !q = quotWord16# x y; !r = remWord# x y } in (# q, r #)
quotRemWord32# x y = let { !q = quotWord32# x y; !r = remWord# x y } in (# q, r #)

andWord8#, andWord16#, andWord32#, and64# :: Word# -> Word# -> Word#
andWord8# x y = and# x y
andWord16# x y = and# x y
andWord32# x y = and# x y
and64# x y = and# x y

orWord8#, orWord16#, orWord32#, or64# :: Word# -> Word# -> Word#
orWord8# x y = or# x y
orWord16# x y = or# x y
orWord32# x y = or# x y
or64# x y = or# x y

xorWord8#, xorWord16#, xorWord32#, xor64# :: Word# -> Word# -> Word#
xorWord8# x y = xor# x y
xorWord16# x y = xor# x y
xorWord32# x y = xor# x y
xor64# x y = xor# x y

notWord8#, notWord16#, notWord32#, not64# :: Word# -> Word#
notWord8# x = narrow8Word# (not# x)
notWord16# x = narrow16Word# (not# x)
notWord32# x = narrow32Word# (not# x)
not64# x = not# x

eqWord8#, eqWord16#, eqWord32#, eqWord64# :: Word# -> Word# -> Int#
eqWord8# x y = eqWord# x y
eqWord16# x y = eqWord# x y
eqWord32# x y = eqWord# x y
eqWord64# x y = eqWord# x y

neWord8#, neWord16#, neWord32#, neWord64# :: Word# -> Word# -> Int#
neWord8# x y = neWord# x y
neWord16# x y = neWord# x y
neWord32# x y = neWord# x y
neWord64# x y = neWord# x y

ltWord8#, ltWord16#, ltWord32#, ltWord64# :: Word# -> Word# -> Int#
ltWord8# x y = ltWord# x y
ltWord16# x y = ltWord# x y
ltWord32# x y = ltWord# x y
ltWord64# x y = ltWord# x y

leWord8#, leWord16#, leWord32#, leWord64# :: Word# -> Word# -> Int#
leWord8# x y = leWord# x y
leWord16# x y = leWord# x y
leWord32# x y = leWord# x y
leWord64# x y = leWord# x y

gtWord8#, gtWord16#, gtWord32#, gtWord64# :: Word# -> Word# -> Int#
gtWord8# x y = gtWord# x y
gtWord16# x y = gtWord# x y
gtWord32# x y = gtWord# x y
gtWord64# x y = gtWord# x y

geWord8#, geWord16#, geWord32#, geWord64# :: Word# -> Word# -> Int#
geWord8# x y = geWord# x y
geWord16# x y = geWord# x y
geWord32# x y = geWord# x y
geWord64# x y = geWord# x y

uncheckedShiftLWord8#, uncheckedShiftLWord16#, uncheckedShiftLWord32#, uncheckedShiftL64# :: Word# -> Int# -> Word#
uncheckedShiftLWord8# x n = narrow8Word# (uncheckedShiftL# x n)
uncheckedShiftLWord16# x n = narrow16Word# (uncheckedShiftL# x n)
uncheckedShiftLWord32# x n = narrow32Word# (uncheckedShiftL# x n)
uncheckedShiftL64# x n = uncheckedShiftL# x n

uncheckedShiftRLWord8#, uncheckedShiftRLWord16#, uncheckedShiftRLWord32#, uncheckedShiftRL64# :: Word# -> Int# -> Word#
uncheckedShiftRLWord8# x n = uncheckedShiftRL# x n
uncheckedShiftRLWord16# x n = uncheckedShiftRL# x n
uncheckedShiftRLWord32# x n = uncheckedShiftRL# x n
uncheckedShiftRL64# x n = uncheckedShiftRL# x n
