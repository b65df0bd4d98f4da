{-# LANGUAGE ExplicitNamespaces, NoImplicitPrelude #-}
-- | What every module imports unless it says otherwise.
--
-- Classes with hidden methods are exported method by method. See Note [Hidden methods].
module Prelude
  ( Bool (..), (&&), (||), not, otherwise, Maybe (..), maybe, Either (..), either, Ordering (..)
  , Char, String, fst, snd, curry, uncurry
  , Eq (..), Ord (..), Enum (..), Bounded (..)
  , Int, Integer, Float, Double, Rational, Word
  , Num ((+), (-), (*), negate, abs, signum, fromInteger)
  , Real (toRational)
  , Integral (quot, rem, div, mod, quotRem, divMod, toInteger)
  , Fractional ((/), recip, fromRational)
  , Floating (pi, exp, log, sqrt, (**), logBase, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh)
  , RealFrac (..), RealFloat (..)
  , subtract, even, odd, gcd, lcm, (^), (^^), fromIntegral, realToFrac
  , Semigroup ((<>)), Monoid (..)
  , Functor (..), (<$>), Applicative (pure, (<*>), (*>), (<*)), Monad (..), MonadFail (..)
  , mapM_, sequence_, (=<<)
  , Foldable (elem, foldMap, foldr, foldl, foldr1, foldl1, maximum, minimum, product, sum, null, length)
  , Traversable (..)
  , id, const, (.), flip, ($), until, asTypeOf, error, errorWithoutStackTrace, undefined, seq, ($!)
  , map, (++), filter, head, last, tail, init, (!!), reverse
  , and, or, any, all, concat, concatMap, scanl, scanl1, scanr, scanr1
  , iterate, repeat, replicate, cycle, take, drop, takeWhile, dropWhile, span, break, splitAt
  , notElem, lookup, zip, zip3, zipWith, zipWith3, unzip, unzip3, lines, words, unlines, unwords
  , ShowS, Show (..), shows, showChar, showString, showParen
  , ReadS, Read (readsPrec, readList), reads, readParen, read, lex
  , IO, putChar, putStr, putStrLn, print, getChar, getLine, getContents, interact
  , FilePath, readFile, writeFile, appendFile, readIO, readLn, IOError, ioError, userError
  , {-# YIELDING #-}, Applicative (liftA2), type (~)
  ) where

import Lazyvm.Base
import Lazyvm.Enum
import Lazyvm.Exception (ioError)
import Lazyvm.Float
import Lazyvm.Float.Show ()
import Lazyvm.Foldable
import Lazyvm.IO.Text
import Lazyvm.IO.Types (FilePath, IOError, userError)
import Lazyvm.List
  ( break, cycle, drop, dropWhile, filter, head, init, iterate, last, lookup, repeat, replicate, reverse
  , scanl, scanl1, scanr, scanr1, span, splitAt, tail, take, takeWhile, unzip, unzip3
  , zip, zip3, zipWith, zipWith3, (!!) )
import Lazyvm.List.Text
import Lazyvm.Monoid
import Lazyvm.Prim (type (~))
import Lazyvm.Read
import Lazyvm.Real
import Lazyvm.Show
import Lazyvm.String ()
import Lazyvm.Top ()
import Lazyvm.Traversable
import Lazyvm.Tuple ()
import Lazyvm.Word ()
