{-# LANGUAGE NoImplicitPrelude #-}
-- | 'ReadP' parsers that know the precedence of their context.
module Text.ParserCombinators.ReadPrec
  ( ReadPrec, Prec, minPrec, lift, prec, step, reset, get, look, (+++), (<++), pfail, choice
  , readPrec_to_P, readP_to_Prec, readPrec_to_S, readS_to_Prec
  ) where

import Lazyvm.Base
import Text.ParserCombinators.ReadP (ReadP, ReadS, readP_to_S, readS_to_P)
import qualified Text.ParserCombinators.ReadP as P

infixr 5 +++, <++

type Prec = Int

newtype ReadPrec a = ReadPrec (Prec -> ReadP a)

instance Functor ReadPrec where
  fmap f (ReadPrec p) = ReadPrec (\d -> fmap f (p d))

instance Applicative ReadPrec where
  pure x = lift (pure x)
  ReadPrec p <*> ReadPrec q = ReadPrec (\d -> p d <*> q d)
  ReadPrec p *> ReadPrec q = ReadPrec (\d -> p d *> q d)

instance Monad ReadPrec where
  ReadPrec p >>= f = ReadPrec (\d -> p d >>= \x -> readPrec_to_P (f x) d)

instance MonadFail ReadPrec where
  fail _ = pfail

instance Alternative ReadPrec where
  empty = pfail
  (<|>) = (+++)

instance MonadPlus ReadPrec

minPrec :: Prec
minPrec = 0

lift :: ReadP a -> ReadPrec a
lift p = ReadPrec (\_ -> p)

prec :: Prec -> ReadPrec a -> ReadPrec a
prec level (ReadPrec p) = ReadPrec (\d -> if d <= level then p level else P.pfail)

step, reset :: ReadPrec a -> ReadPrec a
step (ReadPrec p) = ReadPrec (\d -> p (d + 1))
reset (ReadPrec p) = ReadPrec (\_ -> p minPrec)

get :: ReadPrec Char
get = lift P.get

look :: ReadPrec String
look = lift P.look

(+++), (<++) :: ReadPrec a -> ReadPrec a -> ReadPrec a
ReadPrec p +++ ReadPrec q = ReadPrec (\d -> p d P.+++ q d)
ReadPrec p <++ ReadPrec q = ReadPrec (\d -> p d P.<++ q d)

pfail :: ReadPrec a
pfail = lift P.pfail

choice :: [ReadPrec a] -> ReadPrec a
choice parsers = foldrList (+++) pfail parsers

readPrec_to_P :: ReadPrec a -> Int -> ReadP a
readPrec_to_P (ReadPrec p) = p

readP_to_Prec :: (Int -> ReadP a) -> ReadPrec a
readP_to_Prec = ReadPrec

readPrec_to_S :: ReadPrec a -> Int -> ReadS a
readPrec_to_S (ReadPrec p) d = readP_to_S (p d)

readS_to_Prec :: (Int -> ReadS a) -> ReadPrec a
readS_to_Prec parse = ReadPrec (\d -> readS_to_P (parse d))
