{-# LANGUAGE MagicHash, PatternSynonyms #-}
-- | The names of GHC's own lowest module that programs import from it.
module GHC.Base
  ( module GHC.Prim, Any, Coercible, Constraint, Type, SPEC (..)
  , Bool (..), Ordering (..), Maybe (..), NonEmpty (..), String, IO
  , Eq (..), Ord (..), Semigroup (..), Monoid (..)
  , Functor (..), Applicative (..), Alternative (..), Monad (..), MonadPlus (..)
  , (&&), (||), not, otherwise, id, const, (.), flip, ($), ($!), until, asTypeOf
  , error, errorWithoutStackTrace, undefined, assert
  , (<**>), (=<<), liftA, liftA3, liftM, liftM2, liftM3, liftM4, liftM5, ap, join, when
  , mapM, sequence, returnIO, bindIO, thenIO, failIO
  , map, (++), foldr, build, augment, eqString, inline, noinline, lazy, oneShot
  , ord, unsafeChr, minInt, maxInt, quotInt, remInt, divInt, modInt, quotRemInt, divModInt
  , eqInt, neInt, ltInt, leInt, gtInt, geInt, compareInt
  , {-# YIELDING #-}, IO (IO), unIO, module GHC.Types, IP (..), Void, absurd, vacuous
  ) where

import Control.Applicative
import Control.Exception (assert)
import Control.Monad hiding (mapM, sequence)
import Data.Void (Void, absurd, vacuous)
import GHC.Magic
import GHC.Prim
import GHC.Types
import Lazyvm.Base
  ( NonEmpty (..), augment, bindIO, build, compareInt, divInt, eqInt, eqString, foldrList, geInt, gtInt, leInt
  , ltInt, modInt, neInt, ord, quotInt, remInt, returnIO, thenIO, unsafeChr
  )
import Lazyvm.Magic (IP (..))
import Lazyvm.Unboxed.State (unIO)
import Prelude hiding (foldr, mapM, sequence)

foldr :: (a -> b -> b) -> b -> [a] -> b
foldr f z xs = foldrList f z xs
{-# INLINE foldr #-}

mapM :: Monad m => (a -> m b) -> [a] -> m [b]
mapM f = foldr (\x rest -> f x >>= \y -> rest >>= \ys -> return (y : ys)) (return [])

sequence :: Monad m => [m a] -> m [a]
sequence = mapM id

failIO :: String -> IO a
failIO = fail

minInt, maxInt :: Int
minInt = minBound
maxInt = maxBound

quotRemInt, divModInt :: Int -> Int -> (Int, Int)
quotRemInt = quotRem
divModInt = divMod
