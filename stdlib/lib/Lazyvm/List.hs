{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | The list functions of the Prelude, at the list type.
--
-- A function with a FUSE pragma is written twice: as a plain recursion, and with 'build' or
-- 'foldrList'. The two agree on every input, partial and infinite lists included.
module Lazyvm.List
  ( head, last, tail, init, uncons, null, length, (!!), reverse, filter
  , foldl, foldl', foldl1, foldl1', foldr1, sum, product, maximum, minimum
  , and, or, any, all, elem, notElem, lookup, concat, concatMap
  , scanl, scanl', scanl1, scanr, scanr1
  , iterate, iterate', repeat, replicate, cycle, unfoldr
  , take, drop, splitAt, takeWhile, dropWhile, span, break
  , zip, zip3, zipWith, zipWith3, unzip, unzip3
  , errorEmptyList
  ) where

import Lazyvm.Base
import Lazyvm.List.Ahead

infixl 9 !!
infix 4 `elem`, `notElem`

errorEmptyList :: String -> a
errorEmptyList function = errorWithoutStackTrace ("Prelude." ++ function ++ ": empty list")
{-# NOINLINE errorEmptyList #-}

-- Parts of a list

head :: [a] -> a
head (x : _) = x
head [] = errorEmptyList "head"

tail :: [a] -> [a]
tail (_ : xs) = xs
tail [] = errorEmptyList "tail"

uncons :: [a] -> Maybe (a, [a])
uncons [] = Nothing
uncons (x : xs) = Just (x, xs)

last :: [a] -> a
last [] = errorEmptyList "last"
last (x : xs) = lastOr x xs

lastOr :: a -> [a] -> a
lastOr x [] = x
lastOr _ (y : ys) = lastOr y ys

init :: [a] -> [a]
init [] = errorEmptyList "init"
init (x : xs) = initAfter x xs

initAfter :: a -> [a] -> [a]
initAfter _ [] = []
initAfter x (y : ys) = x : initAfter y ys

null :: [a] -> Bool
null [] = True
null (_ : _) = False

length, lengthFused :: [a] -> Int
length xs = lengthPlus 0 xs
lengthFused xs = foldlStrictFused (\n _ -> addInt n 1) 0 xs
{-# FUSE length = lengthFused #-}

lengthPlus :: Int -> [a] -> Int
lengthPlus !n [] = n
lengthPlus n (_ : xs) = lengthPlus (addInt n 1) xs

(!!) :: [a] -> Int -> a
xs !! n
  | ltInt n 0 = errorIndex "negative index"
  | otherwise = elementAt xs n

elementAt :: [a] -> Int -> a
elementAt [] !_ = errorIndex "index too large"
elementAt (x : xs) n = if eqInt n 0 then x else elementAt xs (subInt n 1)

errorIndex :: String -> a
errorIndex cause = errorWithoutStackTrace ("Prelude.!!: " ++ cause)
{-# NOINLINE errorIndex #-}

reverse :: [a] -> [a]
reverse xs = reverseOnto [] xs

reverseOnto :: [a] -> [a] -> [a]
reverseOnto done [] = done
reverseOnto done (x : xs) = reverseOnto (x : done) xs

filter, filterFused :: (a -> Bool) -> [a] -> [a]
filter _ [] = []
filter p (x : xs) = if p x then x : filter p xs else filter p xs
filterFused p xs = build (\c n -> foldrList (\x r -> if p x then c x r else r) n xs)
{-# FUSE filter = filterFused #-}

-- Folds

foldl, foldlFused :: (b -> a -> b) -> b -> [a] -> b
foldl _ z [] = z
foldl f z (x : xs) = foldl f (f z x) xs
foldlFused f z xs = foldrList (\x k -> oneShot (\acc -> k (f acc x))) id xs z
{-# FUSE foldl = foldlFused #-}

foldl', foldlStrictFused :: (b -> a -> b) -> b -> [a] -> b
foldl' _ !z [] = z
foldl' f z (x : xs) = let !next = f z x in foldl' f next xs
foldlStrictFused f !z xs = foldrList (\x k -> oneShot (\acc -> let !next = f acc x in k next)) id xs z
{-# FUSE foldl' = foldlStrictFused #-}
{-# INLINE foldlStrictFused #-}

foldl1, foldl1', foldr1 :: (a -> a -> a) -> [a] -> a
foldl1 f (x : xs) = foldl f x xs
foldl1 _ [] = errorEmptyList "foldl1"
foldl1' f (x : xs) = foldl' f x xs
foldl1' _ [] = errorEmptyList "foldl1'"
foldr1 _ [x] = x
foldr1 f (x : xs) = f x (foldr1 f xs)
foldr1 _ [] = errorEmptyList "foldr1"

sum, sumFused, product, productFused :: Num a => [a] -> a
sum xs = sumFrom 0 xs
sumFused xs = foldlStrictFused (+) 0 xs
product xs = productFrom 1 xs
productFused xs = foldlStrictFused (*) 1 xs
{-# FUSE sum = sumFused #-}
{-# FUSE product = productFused #-}

sumFrom, productFrom :: Num a => a -> [a] -> a
sumFrom !acc [] = acc
sumFrom acc (x : xs) = let !next = acc + x in sumFrom next xs
productFrom !acc [] = acc
productFrom acc (x : xs) = let !next = acc * x in productFrom next xs

maximum, minimum :: Ord a => [a] -> a
maximum [] = errorEmptyList "maximum"
maximum (x : xs) = maximumFrom x xs
minimum [] = errorEmptyList "minimum"
minimum (x : xs) = minimumFrom x xs

maximumFrom, minimumFrom :: Ord a => a -> [a] -> a
maximumFrom !best [] = best
maximumFrom best (x : xs) = let !next = max best x in maximumFrom next xs
minimumFrom !best [] = best
minimumFrom best (x : xs) = let !next = min best x in minimumFrom next xs

maximumFused, minimumFused :: Ord a => [a] -> a
maximumFused xs = extremeFused "maximum" max xs
minimumFused xs = extremeFused "minimum" min xs
{-# FUSE maximum = maximumFused #-}
{-# FUSE minimum = minimumFused #-}

-- A flag, and not a Maybe, says whether there is a best element yet, so the loop allocates nothing.
extremeFused :: String -> (a -> a -> a) -> [a] -> a
extremeFused name pick xs = foldrList step finish xs False (errorEmptyList name)
  where
    step x k = oneShot (\seen -> oneShot (\best ->
      let !next = if seen then pick best x else x in k True next))
    finish _ best = best
{-# INLINE extremeFused #-}

and, andFused, or, orFused :: [Bool] -> Bool
and [] = True
and (x : xs) = x && and xs
andFused xs = foldrList (&&) True xs
or [] = False
or (x : xs) = x || or xs
orFused xs = foldrList (||) False xs
{-# FUSE and = andFused #-}
{-# FUSE or = orFused #-}

any, anyFused, all, allFused :: (a -> Bool) -> [a] -> Bool
any _ [] = False
any p (x : xs) = p x || any p xs
anyFused p xs = foldrList (\x r -> p x || r) False xs
all _ [] = True
all p (x : xs) = p x && all p xs
allFused p xs = foldrList (\x r -> p x && r) True xs
{-# FUSE any = anyFused #-}
{-# FUSE all = allFused #-}

elem, elemFused, notElem :: Eq a => a -> [a] -> Bool
elem _ [] = False
elem x (y : ys) = x == y || elem x ys
elemFused x ys = foldrList (\y r -> x == y || r) False ys
notElem x ys = not (elem x ys)
{-# FUSE elem = elemFused #-}

lookup :: Eq a => a -> [(a, b)] -> Maybe b
lookup _ [] = Nothing
lookup key ((k, v) : rest) = if key == k then Just v else lookup key rest

concat, concatFused :: [[a]] -> [a]
concat [] = []
concat (xs : xss) = appendConcat xs xss
concatFused xss = build (\c n -> foldrList (\xs r -> foldrList c r xs) n xss)
{-# FUSE concat = concatFused #-}

appendConcat :: [a] -> [[a]] -> [a]
appendConcat (x : xs) xss = x : appendConcat xs xss
appendConcat [] [] = []
appendConcat [] (xs : xss) = appendConcat xs xss

concatMap, concatMapFused :: (a -> [b]) -> [a] -> [b]
concatMap _ [] = []
concatMap f (x : xs) = case f x of
  [] -> concatMap f xs
  ys -> ys ++ concatMap f xs
concatMapFused f xs = build (\c n -> foldrList (\x r -> foldrList c r (f x)) n xs)
{-# FUSE concatMap = concatMapFused #-}

-- Scans

scanl, scanl' :: (b -> a -> b) -> b -> [a] -> [b]
scanl f z xs = z : case xs of
  [] -> []
  y : ys -> scanl f (f z y) ys
scanl' f !z xs = z : case xs of
  [] -> []
  y : ys -> scanl' f (f z y) ys

scanl1 :: (a -> a -> a) -> [a] -> [a]
scanl1 _ [] = []
scanl1 f (x : xs) = scanl f x xs

scanr :: (a -> b -> b) -> b -> [a] -> [b]
scanr _ z [] = [z]
scanr f z (x : xs) = let rest = scanr f z xs in f x (head rest) : rest

scanr1 :: (a -> a -> a) -> [a] -> [a]
scanr1 _ [] = []
scanr1 _ [x] = [x]
scanr1 f (x : xs) = let rest = scanr1 f xs in f x (head rest) : rest

-- Producers

iterate, iterateFused, iterate' :: (a -> a) -> a -> [a]
iterate f x = x : iterate f (f x)
iterateFused f x = build (\c _ -> let go y = c y (go (f y)) in go x)
iterate' f x = let !next = f x in x : iterate' f next
{-# FUSE iterate = iterateFused #-}

repeat :: a -> [a]
repeat x = let xs = x : xs in xs

replicate, replicateFused :: Int -> a -> [a]
replicate n x
  | leInt n 0 = []
  | otherwise = x : replicate (subInt n 1) x
replicateFused count x =
  build (\c n -> let go i = if leInt i 0 then n else c x (go (subInt i 1)) in go count)
{-# FUSE replicate = replicateFused #-}

cycle :: [a] -> [a]
cycle [] = errorEmptyList "cycle"
cycle xs = let ring = xs ++ ring in ring

unfoldr, unfoldrFused :: (b -> Maybe (a, b)) -> b -> [a]
unfoldr f seed = case f seed of
  Nothing -> []
  Just (x, next) -> x : unfoldr f next
unfoldrFused f seed = build (\c n ->
  let go s = case f s of
        Nothing -> n
        Just (x, next) -> c x (go next)
  in go seed)
{-# FUSE unfoldr = unfoldrFused #-}

-- Prefixes and suffixes

take, takeFused :: Int -> [a] -> [a]
take count xs = if leInt count 0 then [] else takePositive count xs
takeFused count xs = build (\c n ->
  let step x k = oneShot (\left -> c x (if eqInt left 1 then n else k (subInt left 1)))
  in if leInt count 0 then n else foldrList step (\ !_ -> n) xs count)
{-# FUSE take = takeFused #-}

takePositive :: Int -> [a] -> [a]
takePositive !_ [] = []
takePositive n (x : xs) = if eqInt n 1 then [x] else x : takePositive (subInt n 1) xs

drop :: Int -> [a] -> [a]
drop n xs
  | leInt n 0 = xs
  | otherwise = case xs of
      [] -> []
      _ : rest -> drop (subInt n 1) rest

splitAt :: Int -> [a] -> ([a], [a])
splitAt n xs = splitAhead stride n xs

-- | See Note [Running ahead].
splitAhead :: Int -> Int -> [a] -> ([a], [a])
splitAhead !room n xs
  | leInt n 0 = ([], xs)
  | otherwise = case xs of
      [] -> ([], [])
      y : ys
        | eqInt n 1 -> ([y], ys)
        | room > 0 && isEvaluated ys -> case splitAhead (room - 1) (n - 1) ys of (front, back) -> (y : front, back)
        | otherwise -> let (front, back) = splitAhead stride (n - 1) ys in (y : front, back)

takeWhile, takeWhileFused, dropWhile :: (a -> Bool) -> [a] -> [a]
takeWhile p (x : xs) | p x = x : takeWhile p xs
takeWhile _ _ = []
takeWhileFused p xs = build (\c n -> foldrList (\x r -> if p x then c x r else n) n xs)
dropWhile p (x : xs) | p x = dropWhile p xs
dropWhile _ xs = xs
{-# FUSE takeWhile = takeWhileFused #-}

span, break :: (a -> Bool) -> [a] -> ([a], [a])
span p (x : xs) | p x = let (front, back) = span p xs in (x : front, back)
span _ xs = ([], xs)
break p (x : xs) | not (p x) = let (front, back) = break p xs in (x : front, back)
break _ xs = ([], xs)

-- Zips

zip, zipFused :: [a] -> [b] -> [(a, b)]
zip (x : xs) (y : ys) = (x, y) : zip xs ys
zip _ _ = []
zipFused xs ys = zipWithFused (\x y -> (x, y)) xs ys
{-# FUSE zip = zipFused #-}

zipWith, zipWithFused :: (a -> b -> c) -> [a] -> [b] -> [c]
zipWith f (x : xs) (y : ys) = f x y : zipWith f xs ys
zipWith _ _ _ = []
zipWithFused f xs ys = build (\c n ->
  let step x k = oneShot (\others -> case others of
        [] -> n
        y : rest -> c (f x y) (k rest))
  in foldrList step (\_ -> n) xs ys)
{-# FUSE zipWith = zipWithFused #-}
{-# INLINE zipWithFused #-}

zip3 :: [a] -> [b] -> [c] -> [(a, b, c)]
zip3 (x : xs) (y : ys) (z : zs) = (x, y, z) : zip3 xs ys zs
zip3 _ _ _ = []

zipWith3 :: (a -> b -> c -> d) -> [a] -> [b] -> [c] -> [d]
zipWith3 f (x : xs) (y : ys) (z : zs) = f x y z : zipWith3 f xs ys zs
zipWith3 _ _ _ _ = []

unzip :: [(a, b)] -> ([a], [b])
unzip pairs = unzipAhead stride pairs

unzipAhead :: Int -> [(a, b)] -> ([a], [b])
unzipAhead !_ [] = ([], [])
unzipAhead room ((x, y) : rest)
  | room > 0 && startsEvaluated rest = case unzipAhead (room - 1) rest of (xs, ys) -> (x : xs, y : ys)
  | otherwise = let (xs, ys) = unzipAhead stride rest in (x : xs, y : ys)

unzip3 :: [(a, b, c)] -> ([a], [b], [c])
unzip3 [] = ([], [], [])
unzip3 ((x, y, z) : rest) = let (xs, ys, zs) = unzip3 rest in (x : xs, y : ys, z : zs)
