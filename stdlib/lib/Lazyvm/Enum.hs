{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | The Enum and Bounded classes.
module Lazyvm.Enum
  ( Enum (..), Bounded (..), boundedEnumFrom, boundedEnumFromThen
  , badSucc, badPred, badToEnum, errorPastBound, errorToEnum, errorFromEnum
  ) where

import Lazyvm.Base
import Lazyvm.Char (chr, unsignedAtMost)
import Lazyvm.Show

class Bounded a where
  minBound, maxBound :: a

class Enum a where
  succ, pred :: a -> a
  toEnum :: Int -> a
  fromEnum :: a -> Int
  enumFrom :: a -> [a]
  enumFromThen, enumFromTo :: a -> a -> [a]
  enumFromThenTo :: a -> a -> a -> [a]

  succ x = toEnum (fromEnum x + 1)
  pred x = toEnum (fromEnum x - 1)
  enumFrom x = map toEnum (enumFrom (fromEnum x))
  enumFromThen x y = map toEnum (enumFromThen (fromEnum x) (fromEnum y))
  enumFromTo x z = map toEnum (intsFromTo (fromEnum x) (fromEnum z))
  enumFromThenTo x y z = map toEnum (intsFromThenTo (fromEnum x) (fromEnum y) (fromEnum z))

boundedEnumFrom :: (Enum a, Bounded a) => a -> [a]
boundedEnumFrom x = enumFromTo x maxBound

boundedEnumFromThen :: (Enum a, Bounded a) => a -> a -> [a]
boundedEnumFromThen x y = enumFromThenTo x y (if fromEnum y >= fromEnum x then maxBound else minBound)

-- Errors. Each takes the name of the type.

badArgument :: String -> String -> a
badArgument method name = errorWithoutStackTrace ("Prelude.Enum." ++ name ++ '.' : method ++ ": bad argument")
{-# NOINLINE badArgument #-}

-- | The message that a derived instance passes to 'error', as is 'badToEnum'.
badSucc, badPred :: String -> String
badSucc name = "succ{" ++ name ++ "}: tried to take `succ' of last tag in enumeration"
badPred name = "pred{" ++ name ++ "}: tried to take `pred' of first tag in enumeration"
{-# NOINLINE badSucc #-}
{-# NOINLINE badPred #-}

badToEnum :: String -> Int -> Int -> String
badToEnum name lastTag tag =
  "toEnum{" ++ name ++ "}: tag (" ++ shows tag ") is outside of enumeration's range (0," ++ shows lastTag ")"
{-# NOINLINE badToEnum #-}

-- | For @succ@ of maxBound and @pred@ of minBound: the module's prefix, the method and the type.
errorPastBound :: String -> String -> String -> a
errorPastBound prefix method name = errorWithoutStackTrace
  (prefix ++ "Enum." ++ method ++ '{' : name ++ "}: tried to take `" ++ method ++ "' of " ++ bound)
  where bound = if method == "succ" then "maxBound" else "minBound"
{-# NOINLINE errorPastBound #-}

errorToEnum :: Show a => String -> Int -> (a, a) -> b
errorToEnum name tag bounds = errorWithoutStackTrace
  ("Enum.toEnum{" ++ name ++ "}: tag (" ++ shows tag ") is outside of bounds " ++ show bounds)
{-# NOINLINE errorToEnum #-}

errorFromEnum :: Show a => String -> a -> b
errorFromEnum name x = errorWithoutStackTrace
  ("Enum.fromEnum{" ++ name ++ "}: value (" ++ shows x ") is outside of Int's bounds " ++ show bounds)
  where bounds = (minBound, maxBound) :: (Int, Int)
{-# NOINLINE errorFromEnum #-}

-- Int

instance Bounded Int where
  minBound = shlInt 1 63
  maxBound = 0x7FFFFFFFFFFFFFFF

instance Enum Int where
  succ x = if x == maxBound then errorPastBound "Prelude." "succ" "Int" else x + 1
  pred x = if x == minBound then errorPastBound "Prelude." "pred" "Int" else x - 1
  toEnum x = x
  fromEnum x = x
  enumFrom x = intsFromTo x maxBound
  enumFromThen x y = intsFromThenTo x y (if y >= x then maxBound else minBound)
  enumFromTo x z = intsFromTo x z
  enumFromThenTo x y z = intsFromThenTo x y z

intsFromTo, intsFromToFused, intsUpTo :: Int -> Int -> [Int]
intsFromTo from to = if from > to then [] else intsUpTo from to
intsUpTo !i !to = i : if i == to then [] else intsUpTo (i + 1) to
intsFromToFused !from !to = build (\c n ->
  let go !i = c i (if i == to then n else go (i + 1))
  in if from > to then n else go from)
{-# FUSE intsFromTo = intsFromToFused #-}

intsFromThenTo, intsFromThenToFused :: Int -> Int -> Int -> [Int]
intsFromThenTo from next to = foldSteps from next to (:) []
intsFromThenToFused from next to = build (foldSteps from next to)
{-# FUSE intsFromThenTo = intsFromThenToFused #-}

-- | Goes on while the distance left is at least a stride. Both are unsigned, so nothing overflows.
foldSteps :: Int -> Int -> Int -> (Int -> b -> b) -> b -> b
foldSteps !from !next !to c n = if past then n else go from (direction * (to - from))
  where
    !direction = if next >= from then 1 else negate 1
    !step = next - from
    !stride = direction * step
    past = if next >= from then from > to else from < to
    go !i !left = c i (if unsignedAtMost stride left then go (i + step) (left - stride) else n)
{-# INLINE foldSteps #-}

-- Integer

instance Enum Integer where
  succ x = x + 1
  pred x = x - 1
  toEnum n = intToInteger n
  fromEnum n = integerToInt n
  enumFrom x = integersBy x 1
  enumFromThen x y = integersBy x (y - x)
  enumFromTo x z = integersFromTo x z
  enumFromThenTo x y z = integersByTo x (y - x) z

integersBy, integersByFused, integersFromTo, integersFromToFused :: Integer -> Integer -> [Integer]
integersBy !i !step = i : integersBy (i + step) step
integersByFused from !step = build (\c _ -> let go !i = c i (go (i + step)) in go from)
integersFromTo i to = if i > to then [] else i : integersFromTo (i + 1) to
integersFromToFused from !to = build (\c n -> let go i = if i > to then n else c i (go (i + 1)) in go from)
{-# FUSE integersBy = integersByFused #-}
{-# FUSE integersFromTo = integersFromToFused #-}

integersByTo, integersByToFused :: Integer -> Integer -> Integer -> [Integer]
integersByTo i step to = if beyond i step to then [] else i : integersByTo (i + step) step to
integersByToFused from !step !to =
  build (\c n -> let go i = if beyond i step to then n else c i (go (i + step)) in go from)
{-# FUSE integersByTo = integersByToFused #-}

beyond :: Integer -> Integer -> Integer -> Bool
beyond i step to = if step >= 0 then i > to else i < to
{-# INLINE beyond #-}

-- Char and the small enumerations

instance Bounded Char where
  minBound = '\0'
  maxBound = '\x10FFFF'

instance Enum Char where
  succ c = if c == maxBound then badArgument "succ" "Char" else unsafeChr (ord c + 1)
  pred c = if c == minBound then badArgument "pred" "Char" else unsafeChr (ord c - 1)
  toEnum n = chr n
  fromEnum c = ord c
  enumFrom x = enumFromTo x maxBound
  enumFromThen x y = boundedEnumFromThen x y
  enumFromTo x z = charsFromTo x z
  enumFromThenTo x y z = unsafeCoerce (intsFromThenTo (ord x) (ord y) (ord z))

charsFromTo, charsFromToFused :: Char -> Char -> String
charsFromTo x z = unsafeCoerce (intsFromTo (ord x) (ord z))
charsFromToFused x z = build (\c n ->
  let !to = ord z
      go !i = if i > to then n else let !char = unsafeChr i in c char (go (i + 1))
  in go (ord x))
{-# FUSE charsFromTo = charsFromToFused #-}

-- | The constructor with this tag, or the error of the method that asked for it.
constructorAt :: String -> String -> Int -> Int -> a
constructorAt method name lastTag tag =
  if unsignedAtMost tag lastTag then tagToCon tag else badArgument method name

instance Bounded () where
  minBound = ()
  maxBound = ()

instance Enum () where
  succ _ = badArgument "succ" "()"
  pred _ = badArgument "pred" "()"
  toEnum n = constructorAt "toEnum" "()" 0 n
  fromEnum () = 0
  enumFrom x = boundedEnumFrom x
  enumFromThen x y = boundedEnumFromThen x y

instance Bounded Bool where
  minBound = False
  maxBound = True

instance Enum Bool where
  succ x = constructorAt "succ" "Bool" 1 (conTag x + 1)
  pred x = constructorAt "pred" "Bool" 1 (conTag x - 1)
  toEnum n = constructorAt "toEnum" "Bool" 1 n
  fromEnum x = conTag x
  enumFrom x = boundedEnumFrom x
  enumFromThen x y = boundedEnumFromThen x y

instance Bounded Ordering where
  minBound = LT
  maxBound = GT

instance Enum Ordering where
  succ x = constructorAt "succ" "Ordering" 2 (conTag x + 1)
  pred x = constructorAt "pred" "Ordering" 2 (conTag x - 1)
  toEnum n = constructorAt "toEnum" "Ordering" 2 n
  fromEnum x = conTag x
  enumFrom x = boundedEnumFrom x
  enumFromThen x y = boundedEnumFromThen x y
