{-# LANGUAGE BangPatterns, MagicHash, NoImplicitPrelude, PatternSynonyms, UnboxedTuples #-}
{-# LANGUAGE RoleAnnotations, ViewPatterns #-}
-- | GHC's unlifted types, and the operations on its numbers.
--
-- An @Int#@ is an Int that is always evaluated, and likewise for the other types: the optimiser
-- decides what is unboxed. The operations on memory are in the modules below this one.
module Lazyvm.Unboxed
  ( Int#, Word#, Char#, Float#, Double#, Addr#, StablePtr#, State#, MutVar#, MVar#
  , ByteArray#, MutableByteArray#, Array#, MutableArray#, SmallArray#, SmallMutableArray#
  , Int8#, Int16#, Int32#, Int64#, Word8#, Word16#, Word32#, Word64#, ThreadId#, TVar#, Weak#, StableName#
  , Int (I#), Word (W#), Char (C#), Float (F#), Double (D#)
  , isTrue#, tagToEnum#, dataToTag#, getTag, unsafeCoerce#, reallyUnsafePtrEquality#
    -- * Int#
  , (+#), (-#), (*#), negateInt#, quotInt#, remInt#, quotRemInt#, divInt#, modInt#
  , (==#), (/=#), (<#), (<=#), (>#), (>=#), andI#, orI#, xorI#, notI#
  , uncheckedIShiftL#, uncheckedIShiftRA#, uncheckedIShiftRL#, iShiftL#, iShiftRA#, iShiftRL#
  , narrow8Int#, narrow16Int#, narrow32Int#
    -- * Word#
  , plusWord#, minusWord#, timesWord#, quotWord#, remWord#, and#, or#, xor#, not#
  , eqWord#, neWord#, ltWord#, leWord#, gtWord#, geWord#, popCnt#, clz#, ctz#
  , uncheckedShiftL#, uncheckedShiftRL#, shiftL#, shiftRL#
  , narrow8Word#, narrow16Word#, narrow32Word#
    -- * Char#
  , ord#, chr#, eqChar#, neChar#, ltChar#, leChar#, gtChar#, geChar#
    -- * Double#
  , (+##), (-##), (*##), (/##), (**##), negateDouble#, fabsDouble#
  , (==##), (/=##), (<##), (<=##), (>##), (>=##)
  , sqrtDouble#, expDouble#, logDouble#, sinDouble#, cosDouble#, tanDouble#
  , asinDouble#, acosDouble#, atanDouble#, sinhDouble#, coshDouble#, tanhDouble#
    -- * Float#
  , plusFloat#, minusFloat#, timesFloat#, divideFloat#, powerFloat#, negateFloat#, fabsFloat#
  , eqFloat#, neFloat#, ltFloat#, leFloat#, gtFloat#, geFloat#
  , sqrtFloat#, expFloat#, logFloat#, sinFloat#, cosFloat#, tanFloat#
    -- * Conversions
  , int2Word#, word2Int#, int2Double#, word2Double#, double2Int#, int2Float#, float2Int#
  , float2Double#, double2Float#
  ) where

import Lazyvm.Base
import Lazyvm.Float.Show ()
import Lazyvm.Show
import Lazyvm.Word ()

infixl 7 *#, *##, /##
infixl 6 +#, -#, +##, -##
infix 4 ==#, /=#, <#, <=#, >#, >=#, ==##, /=##, <##, <=##, >##, >=##

type role Array# representational
type role SmallArray# representational
type role StablePtr# representational
type role MutableArray# nominal representational
type role SmallMutableArray# nominal representational
type role MutVar# nominal representational
type role MVar# nominal representational
type role TVar# nominal representational
type role Weak# representational

data Int#
data Word#
data Char#
data Float#
data Double#
data Addr#
data ByteArray#
data MutableByteArray# s
data Array# a
data MutableArray# s a
data SmallArray# a
data SmallMutableArray# s a
data MutVar# s a
data MVar# s a
data StablePtr# a
data State# s
data ThreadId#
data TVar# s a
data Weak# a
data StableName# a

-- GHC 9.0 holds a small number in an @Int#@ or a @Word#@, and 9.6 in a type of its own. As synonyms, these suit both.
type Int8# = Int#
type Int16# = Int#
type Int32# = Int#
type Int64# = Int#
type Word8# = Word#
type Word16# = Word#
type Word32# = Word#
type Word64# = Word#

pattern I# :: Int# -> Int
pattern I# n <- (unsafeCoerce -> !n) where I# n = unsafeCoerce n

pattern W# :: Word# -> Word
pattern W# n <- (unsafeCoerce -> !n) where W# n = unsafeCoerce n

pattern C# :: Char# -> Char
pattern C# c <- (unsafeCoerce -> !c) where C# c = unsafeCoerce c

pattern F# :: Float# -> Float
pattern F# x <- (unsafeCoerce -> !x) where F# x = unsafeCoerce x

pattern D# :: Double# -> Double
pattern D# x <- (unsafeCoerce -> !x) where D# x = unsafeCoerce x

-- These let a type with unboxed fields derive Eq, Ord and Show.

instance Eq Int# where a == b = I# a == I# b
instance Ord Int# where
  compare a b = compare (I# a) (I# b)
  a < b = I# a < I# b
instance Show Int# where showsPrec _ a = shows (I# a) . showString "#"

instance Eq Word# where a == b = W# a == W# b
instance Ord Word# where
  compare a b = compare (W# a) (W# b)
  a < b = W# a < W# b
instance Show Word# where showsPrec _ a = shows (W# a) . showString "##"

instance Eq Char# where a == b = C# a == C# b
instance Ord Char# where
  compare a b = compare (C# a) (C# b)
  a < b = C# a < C# b
instance Show Char# where showsPrec _ a = shows (C# a) . showString "#"

instance Eq Float# where a == b = F# a == F# b
instance Ord Float# where
  compare a b = compare (F# a) (F# b)
  a < b = F# a < F# b
instance Show Float# where showsPrec _ a = shows (F# a) . showString "#"

instance Eq Double# where a == b = D# a == D# b
instance Ord Double# where
  compare a b = compare (D# a) (D# b)
  a < b = D# a < D# b
instance Show Double# where showsPrec _ a = shows (D# a) . showString "##"

foreign import fleet "identity" unsafeCoerce# :: a -> b
foreign import prim "con.from_tag" tagToEnum# :: Int# -> a
foreign import prim "con.tag" dataToTag# :: a -> Int#
foreign import prim "con.tag" getTag :: a -> Int#

isTrue# :: Int# -> Bool
isTrue# n = tagToEnum# n

reallyUnsafePtrEquality# :: a -> a -> Int#
reallyUnsafePtrEquality# x y = getTag (sameObject x y)

-- Comparisons. The primitives serve every type that is held in the same way.

foreign import prim "int.eq" equal :: a -> a -> Bool
foreign import prim "int.ne" unequal :: a -> a -> Bool
foreign import prim "int.lt" less :: a -> a -> Bool
foreign import prim "int.le" atMost :: a -> a -> Bool
foreign import prim "word.lt" lessUnsigned :: a -> a -> Bool
foreign import prim "word.le" atMostUnsigned :: a -> a -> Bool
foreign import prim "float.eq" equalFloating :: a -> a -> Bool
foreign import prim "float.ne" unequalFloating :: a -> a -> Bool
foreign import prim "float.lt" lessFloating :: a -> a -> Bool
foreign import prim "float.le" atMostFloating :: a -> a -> Bool

(==#), (/=#), (<#), (<=#), (>#), (>=#) :: Int# -> Int# -> Int#
x ==# y = getTag (equal x y)
x /=# y = getTag (unequal x y)
x <# y = getTag (less x y)
x <=# y = getTag (atMost x y)
x ># y = getTag (less y x)
x >=# y = getTag (atMost y x)

eqWord#, neWord#, ltWord#, leWord#, gtWord#, geWord# :: Word# -> Word# -> Int#
eqWord# x y = getTag (equal x y)
neWord# x y = getTag (unequal x y)
ltWord# x y = getTag (lessUnsigned x y)
leWord# x y = getTag (atMostUnsigned x y)
gtWord# x y = getTag (lessUnsigned y x)
geWord# x y = getTag (atMostUnsigned y x)

eqChar#, neChar#, ltChar#, leChar#, gtChar#, geChar# :: Char# -> Char# -> Int#
eqChar# x y = getTag (equal x y)
neChar# x y = getTag (unequal x y)
ltChar# x y = getTag (less x y)
leChar# x y = getTag (atMost x y)
gtChar# x y = getTag (less y x)
geChar# x y = getTag (atMost y x)

(==##), (/=##), (<##), (<=##), (>##), (>=##) :: Double# -> Double# -> Int#
x ==## y = getTag (equalFloating x y)
x /=## y = getTag (unequalFloating x y)
x <## y = getTag (lessFloating x y)
x <=## y = getTag (atMostFloating x y)
x >## y = getTag (lessFloating y x)
x >=## y = getTag (atMostFloating y x)

eqFloat#, neFloat#, ltFloat#, leFloat#, gtFloat#, geFloat# :: Float# -> Float# -> Int#
eqFloat# x y = getTag (equalFloating x y)
neFloat# x y = getTag (unequalFloating x y)
ltFloat# x y = getTag (lessFloating x y)
leFloat# x y = getTag (atMostFloating x y)
gtFloat# x y = getTag (lessFloating y x)
geFloat# x y = getTag (atMostFloating y x)

-- Int#

foreign import prim "int.add" (+#) :: Int# -> Int# -> Int#
foreign import prim "int.sub" (-#) :: Int# -> Int# -> Int#
foreign import prim "int.mul" (*#) :: Int# -> Int# -> Int#
foreign import prim "int.quot" quotInt# :: Int# -> Int# -> Int#
foreign import prim "int.rem" remInt# :: Int# -> Int# -> Int#
foreign import prim "int.div" divInt# :: Int# -> Int# -> Int#
foreign import prim "int.mod" modInt# :: Int# -> Int# -> Int#
foreign import prim "int.and" andI# :: Int# -> Int# -> Int#
foreign import prim "int.or" orI# :: Int# -> Int# -> Int#
foreign import prim "int.xor" xorI# :: Int# -> Int# -> Int#
foreign import prim "int.shl" uncheckedIShiftL# :: Int# -> Int# -> Int#
foreign import prim "int.shr" uncheckedIShiftRA# :: Int# -> Int# -> Int#
foreign import prim "word.shr" uncheckedIShiftRL# :: Int# -> Int# -> Int#

negateInt#, notI# :: Int# -> Int#
negateInt# n = 0# -# n
notI# n = xorI# n (0# -# 1#)

quotRemInt# :: Int# -> Int# -> (# Int#, Int# #)
quotRemInt# x y = let { !q = quotInt# x y; !r = remInt# x y } in (# q, r #)

iShiftL#, iShiftRA#, iShiftRL# :: Int# -> Int# -> Int#
iShiftL# x n = if less n 64# then uncheckedIShiftL# x n else 0#
iShiftRA# x n = uncheckedIShiftRA# x (if less n 64# then n else 63#)
iShiftRL# x n = if less n 64# then uncheckedIShiftRL# x n else 0#

narrow8Int#, narrow16Int#, narrow32Int# :: Int# -> Int#
narrow8Int# n = uncheckedIShiftRA# (uncheckedIShiftL# n 56#) 56#
narrow16Int# n = uncheckedIShiftRA# (uncheckedIShiftL# n 48#) 48#
narrow32Int# n = uncheckedIShiftRA# (uncheckedIShiftL# n 32#) 32#

-- Word#

foreign import prim "int.add" plusWord# :: Word# -> Word# -> Word#
foreign import prim "int.sub" minusWord# :: Word# -> Word# -> Word#
foreign import prim "int.mul" timesWord# :: Word# -> Word# -> Word#
foreign import prim "word.quot" quotWord# :: Word# -> Word# -> Word#
foreign import prim "word.rem" remWord# :: Word# -> Word# -> Word#
foreign import prim "int.and" and# :: Word# -> Word# -> Word#
foreign import prim "int.or" or# :: Word# -> Word# -> Word#
foreign import prim "int.xor" xor# :: Word# -> Word# -> Word#
foreign import prim "int.shl" uncheckedShiftL# :: Word# -> Int# -> Word#
foreign import prim "word.shr" uncheckedShiftRL# :: Word# -> Int# -> Word#
foreign import prim "int.popcount" popCnt# :: Word# -> Word#
foreign import prim "int.clz" clz# :: Word# -> Word#
foreign import prim "int.ctz" ctz# :: Word# -> Word#

not#, narrow8Word#, narrow16Word#, narrow32Word# :: Word# -> Word#
not# n = xor# n 0xFFFFFFFFFFFFFFFF##
narrow8Word# n = and# n 0xFF##
narrow16Word# n = and# n 0xFFFF##
narrow32Word# n = and# n 0xFFFFFFFF##

shiftL#, shiftRL# :: Word# -> Int# -> Word#
shiftL# x n = if less n 64# then uncheckedShiftL# x n else 0##
shiftRL# x n = if less n 64# then uncheckedShiftRL# x n else 0##

-- Double#

foreign import prim "float.add" (+##) :: Double# -> Double# -> Double#
foreign import prim "float.sub" (-##) :: Double# -> Double# -> Double#
foreign import prim "float.mul" (*##) :: Double# -> Double# -> Double#
foreign import prim "float.div" (/##) :: Double# -> Double# -> Double#
foreign import prim "float.pow" (**##) :: Double# -> Double# -> Double#
foreign import prim "float.neg" negateDouble# :: Double# -> Double#
foreign import prim "float.abs" fabsDouble# :: Double# -> Double#
foreign import prim "float.sqrt" sqrtDouble# :: Double# -> Double#
foreign import prim "float.exp" expDouble# :: Double# -> Double#
foreign import prim "float.log" logDouble# :: Double# -> Double#
foreign import prim "float.sin" sinDouble# :: Double# -> Double#
foreign import prim "float.cos" cosDouble# :: Double# -> Double#
foreign import prim "float.tan" tanDouble# :: Double# -> Double#
foreign import prim "float.asin" asinDouble# :: Double# -> Double#
foreign import prim "float.acos" acosDouble# :: Double# -> Double#
foreign import prim "float.atan" atanDouble# :: Double# -> Double#
foreign import prim "float.sinh" sinhDouble# :: Double# -> Double#
foreign import prim "float.cosh" coshDouble# :: Double# -> Double#
foreign import prim "float.tanh" tanhDouble# :: Double# -> Double#

-- Float#

foreign import prim "float.neg" negateFloat# :: Float# -> Float#
foreign import prim "float.abs" fabsFloat# :: Float# -> Float#

plusFloat#, minusFloat#, timesFloat#, divideFloat#, powerFloat# :: Float# -> Float# -> Float#
plusFloat# x y = double2Float# (float2Double# x +## float2Double# y)
minusFloat# x y = double2Float# (float2Double# x -## float2Double# y)
timesFloat# x y = double2Float# (float2Double# x *## float2Double# y)
divideFloat# x y = double2Float# (float2Double# x /## float2Double# y)
powerFloat# x y = double2Float# (float2Double# x **## float2Double# y)

sqrtFloat#, expFloat#, logFloat#, sinFloat#, cosFloat#, tanFloat# :: Float# -> Float#
sqrtFloat# x = double2Float# (sqrtDouble# (float2Double# x))
expFloat# x = double2Float# (expDouble# (float2Double# x))
logFloat# x = double2Float# (logDouble# (float2Double# x))
sinFloat# x = double2Float# (sinDouble# (float2Double# x))
cosFloat# x = double2Float# (cosDouble# (float2Double# x))
tanFloat# x = double2Float# (tanDouble# (float2Double# x))

-- Conversions

foreign import fleet "identity" ord# :: Char# -> Int#
foreign import fleet "identity" chr# :: Int# -> Char#
foreign import fleet "identity" int2Word# :: Int# -> Word#
foreign import fleet "identity" word2Int# :: Word# -> Int#
foreign import fleet "identity" float2Double# :: Float# -> Double#
foreign import prim "float.narrow" double2Float# :: Double# -> Float#
foreign import prim "int.to_float" int2Double# :: Int# -> Double#
foreign import prim "word.to_float" word2Double# :: Word# -> Double#
foreign import prim "float.to_int" double2Int# :: Double# -> Int#
foreign import prim "float.to_int" float2Int# :: Float# -> Int#

int2Float# :: Int# -> Float#
int2Float# n = double2Float# (int2Double# n)
