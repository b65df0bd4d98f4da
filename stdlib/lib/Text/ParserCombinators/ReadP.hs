{-# LANGUAGE BangPatterns, NoImplicitPrelude, RankNTypes #-}
-- | Parser combinators that follow all alternatives at once, one character at a time.
--
-- Results come out in order of how much input they used, shortest first.
module Text.ParserCombinators.ReadP
  ( ReadP, ReadS, get, look, (+++), (<++), gather, pfail, eof, satisfy, char, string
  , munch, munch1, skipSpaces, choice, count, between, option, optional, many, many1
  , skipMany, skipMany1, sepBy, sepBy1, endBy, endBy1, chainr, chainl, chainl1, chainr1
  , manyTill, readP_to_S, readS_to_P
  ) where

import Lazyvm.Base hiding (many)
import Lazyvm.Char (isSpace)
import Lazyvm.List

infixr 5 +++, <++

type ReadS a = String -> [(a, String)]

-- | What a parser does next.
data Step a
  = Fail
  | Take (Char -> Step a)
  | Peek (String -> Step a)
  | Yield a (Step a)
    -- | Results that already know their remaining input. The list is not empty.
  | Finish [(a, String)]

run :: Step a -> ReadS a
run (Take next) (c : rest) = run (next c) rest
run (Peek next) input = run (next input) input
run (Yield x step) input = (x, input) : run step input
run (Finish results) _ = results
run _ _ = []

finish :: [(a, String)] -> Step a
finish [] = Fail
finish results = Finish results

-- | Runs two parsers in lock step.
both :: Step a -> Step a -> Step a
both (Yield x p) q = Yield x (both p q)
both Fail q = q
both p (Yield x q) = Yield x (both p q)
both p Fail = p
both (Take f) (Take g) = Take (\c -> both (f c) (g c))
both (Finish xs) (Finish ys) = Finish (xs ++ ys)
both (Finish xs) q = Peek (\input -> Finish (xs ++ run q input))
both p (Finish ys) = Peek (\input -> Finish (run p input ++ ys))
both (Peek f) (Peek g) = Peek (\input -> both (f input) (g input))
both (Peek f) q = Peek (\input -> both (f input) q)
both p (Peek g) = Peek (\input -> both p (g input))

andThen :: Step a -> (a -> Step b) -> Step b
andThen Fail _ = Fail
andThen (Take f) k = Take (\c -> andThen (f c) k)
andThen (Peek f) k = Peek (\input -> andThen (f input) k)
andThen (Yield x p) k = both (k x) (andThen p k)
andThen (Finish results) k = finish (resume results)
  where
    resume [(x, rest)] = run (k x) rest
    resume several = concatMap (\(x, rest) -> run (k x) rest) several

-- | Consumes characters that a 'Peek' has already seen.
skipping :: Int -> Step a -> Step a
skipping 0 step = step
skipping n step = Take (\_ -> skipping (n - 1) step)

newtype ReadP a = ReadP (forall r. (a -> Step r) -> Step r)

continue :: ReadP a -> (a -> Step r) -> Step r
continue (ReadP p) k = p k

start :: ReadP a -> Step a
start p = continue p (\x -> Yield x Fail)

instance Functor ReadP where
  fmap f p = ReadP (\k -> continue p (\x -> k (f x)))

instance Applicative ReadP where
  pure x = ReadP (\k -> k x)
  p <*> q = ReadP (\k -> continue p (\f -> continue q (\x -> k (f x))))
  p *> q = ReadP (\k -> continue p (\_ -> continue q k))

instance Monad ReadP where
  p >>= f = ReadP (\k -> continue p (\x -> continue (f x) k))

instance MonadFail ReadP where
  fail _ = pfail

instance Alternative ReadP where
  empty = pfail
  (<|>) = (+++)

instance MonadPlus ReadP

readP_to_S :: ReadP a -> ReadS a
readP_to_S p = run (start p)

readS_to_P :: ReadS a -> ReadP a
readS_to_P parse = ReadP (\k -> Peek (\input -> andThen (finish (parse input)) k))

get :: ReadP Char
get = ReadP Take

look :: ReadP String
look = ReadP Peek

pfail :: ReadP a
pfail = ReadP (\_ -> Fail)

eof :: ReadP ()
eof = ReadP (\k -> Peek (\input -> if null input then k () else Fail))

(+++) :: ReadP a -> ReadP a -> ReadP a
p +++ q = ReadP (\k -> both (continue p k) (continue q k))

-- | Uses the right parser only if the left one gives no result at all.
(<++) :: ReadP a -> ReadP a -> ReadP a
p <++ q = ReadP (\k ->
  let try !used step input = case step of
        Take f | c : rest <- input -> try (used + 1) (f c) rest
        Peek f -> try used (f input) input
        Yield _ _ -> skipping used (andThen step k)
        Finish _ -> andThen step k
        _ -> continue q k
  in Peek (try 0 (start p)))

-- | Also gives the text that the parser consumed.
gather :: ReadP a -> ReadP (String, a)
gather p = ReadP (\k ->
  let record seen step = case step of
        Fail -> Fail
        Take f -> Take (\c -> record (c : seen) (f c))
        Peek f -> Peek (\input -> record seen (f input))
        Yield x rest -> both (k (reverse seen, x)) (record seen rest)
        Finish results -> Peek (\input ->
          let text rest = reverse seen ++ take (length input - length rest) input
          in andThen (Finish [((text rest, x), rest) | (x, rest) <- results]) k)
  in record [] (start p))

satisfy :: (Char -> Bool) -> ReadP Char
satisfy wanted = ReadP (\k -> Take (\c -> if wanted c then k c else Fail))

char :: Char -> ReadP Char
char c = satisfy (c ==)

string :: String -> ReadP String
string text = ReadP (\k ->
  let match [] _ = k text
      match (x : xs) (c : rest) | x == c = Take (\_ -> match xs rest)
      match _ _ = Fail
  in Peek (match text))

munch, munch1 :: (Char -> Bool) -> ReadP String
munch wanted = ReadP (\k ->
  let go seen (c : rest) | wanted c = Take (\_ -> go (c : seen) rest)
      go seen _ = k (reverse seen)
  in Peek (go []))
munch1 wanted = liftA2 (:) (satisfy wanted) (munch wanted)

skipSpaces :: ReadP ()
skipSpaces = ReadP (\k ->
  let go (c : rest) | isSpace c = Take (\_ -> go rest)
      go _ = k ()
  in Peek go)

choice :: [ReadP a] -> ReadP a
choice [] = pfail
choice parsers = foldr1 (+++) parsers

count :: Int -> ReadP a -> ReadP [a]
count n p = if n <= 0 then pure [] else liftA2 (:) p (count (n - 1) p)

between :: ReadP open -> ReadP close -> ReadP a -> ReadP a
between open close p = open *> p <* close

option :: a -> ReadP a -> ReadP a
option x p = p +++ pure x

optional :: ReadP a -> ReadP ()
optional p = option () (p *> pure ())

-- | The results so far are kept in a list, not in the continuation, so each step is O(1).
many, many1 :: ReadP a -> ReadP [a]
many p = ReadP (\k ->
  let go seen = both (k (reverse seen)) (continue p (\x -> go (x : seen)))
  in go [])
many1 p = liftA2 (:) p (many p)

skipMany, skipMany1 :: ReadP a -> ReadP ()
skipMany p = many p *> pure ()
skipMany1 p = p *> skipMany p

sepBy, sepBy1, endBy, endBy1 :: ReadP a -> ReadP sep -> ReadP [a]
sepBy p separator = option [] (sepBy1 p separator)
sepBy1 p separator = liftA2 (:) p (many (separator *> p))
endBy p separator = many (p <* separator)
endBy1 p separator = many1 (p <* separator)

chainr, chainl :: ReadP a -> ReadP (a -> a -> a) -> a -> ReadP a
chainr p operator x = option x (chainr1 p operator)
chainl p operator x = option x (chainl1 p operator)

chainr1, chainl1 :: ReadP a -> ReadP (a -> a -> a) -> ReadP a
chainr1 p operator = p >>= \x -> option x (liftA2 (\f y -> f x y) operator (chainr1 p operator))
chainl1 p operator = p >>= extend
  where extend x = option x (liftA2 (\f y -> f x y) operator p >>= extend)

manyTill :: ReadP a -> ReadP end -> ReadP [a]
manyTill p end = go []
  where go seen = (end *> pure (reverse seen)) <++ (p >>= \x -> go (x : seen))
