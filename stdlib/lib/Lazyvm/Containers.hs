{-# LANGUAGE BangPatterns #-}
-- | What the maps, sets and sequences have in common.
--
-- Note [Lazy and strict values]
-- The lazy and the strict interface to a map differ only in whether a value is evaluated before it
-- is stored. The functions that store values are written once, in a file that both modules include,
-- and bind each new value with the pattern @STORED(v)@. The lazy module defines that as @v@ and the
-- strict one as @!v@, so neither pays for the choice at run time.
module Lazyvm.Containers where

import Data.List (foldl')
import Text.Read

-- | Two results that are computed together.
data Both a b = Both !a !b

toPair :: Both a b -> (a, b)
toPair (Both a b) = (a, b)

-- | A container cut at a key: what lies below, at and above it.
data Cut t a = Cut !t !(Maybe a) !t

-- | Folds each run of equal neighbours into one element, from the left.
collapseRuns :: (a -> a -> Bool) -> (a -> a -> a) -> [a] -> [a]
collapseRuns _ _ [] = []
collapseRuns same combine (first : others) = go first others
  where
    go !run (x : xs)
      | same x run = go (combine run x) xs
      | otherwise = run : go x xs
    go run [] = [run]

sameKey :: Eq k => (k, a) -> (k, a) -> Bool
sameKey (k, _) (k', _) = k == k'

-- | Shows a container as the call that makes it from its elements.
showsFromList :: Show a => Int -> [a] -> ShowS
showsFromList precedence xs = showsFromListWith showList precedence xs

showsFromListWith :: ([a] -> ShowS) -> Int -> [a] -> ShowS
showsFromListWith list precedence xs = showParen (precedence > 10) (showString "fromList " . list xs)

readFromList :: Read a => ([a] -> t) -> ReadPrec t
readFromList make = readFromListWith readListPrec make

readFromListWith :: ReadPrec [a] -> ([a] -> t) -> ReadPrec t
readFromListWith list make = parens $ prec 10 $ do
  Ident "fromList" <- lexP
  make <$> list

withoutKey :: Maybe ((k, a), t) -> Maybe (a, t)
withoutKey Nothing = Nothing
withoutKey (Just ((_, x), rest)) = Just (x, rest)
{-# INLINE withoutKey #-}

-- | The greatest or least value of a map. The strings name the method and the type.
extremeOf :: String -> String -> (a -> a -> a) -> [a] -> a
extremeOf _ _ choose (x : xs) = foldl' choose x xs
extremeOf method container _ [] =
  errorWithoutStackTrace ("Data.Foldable." ++ method ++ " (for Data." ++ container ++ "): empty map")
{-# INLINE extremeOf #-}

-- | Stops with a message that names a function and what it could not do.
failIn :: String -> String -> a
failIn function problem = errorWithoutStackTrace (function ++ ": " ++ problem)
{-# NOINLINE failIn #-}

leftOf :: Either a b -> Maybe a
leftOf side = either Just (const Nothing) side

rightOf :: Either a b -> Maybe b
rightOf side = either (const Nothing) Just side
