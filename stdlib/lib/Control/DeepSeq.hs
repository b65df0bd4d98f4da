{-# LANGUAGE DefaultSignatures, EmptyCase, FlexibleContexts, FlexibleInstances, TypeOperators #-}
-- | Evaluation of a whole value, not only its outermost constructor.
--
-- For a type that derives @Generic@, an instance may leave out 'rnf'.
module Control.DeepSeq
  ( NFData (..), deepseq, force, ($!!), (<$!!>), rwhnf, NFData1 (..), rnf1, NFData2 (..), rnf2
  ) where

import Control.Applicative (Const (..), ZipList (..))
import Control.Exception (MaskingState)
import Data.Array (Array, bounds, elems)
import Data.Complex (Complex (..))
import Data.Fixed (Fixed)
import Data.Functor.Compose (Compose (..))
import Data.Functor.Identity (Identity (..))
import qualified Data.Functor.Product as Functor
import qualified Data.Functor.Sum as Functor
import Data.IORef (IORef)
import Data.Int (Int8, Int16, Int32, Int64)
import Data.Monoid (All (..), Any (..), Dual (..), First (..), Last (..), Product (..), Sum (..))
import Data.Ord (Down (..))
import Data.Ratio (Ratio, denominator, numerator)
import Data.STRef (STRef)
import Data.Semigroup (Arg (..), Max (..), Min (..), Option (..), WrappedMonoid (..))
import qualified Data.Semigroup as Semigroup
import Data.Tuple (Solo, getSolo)
import Data.Type.Equality ((:~:), (:~~:))
import Data.Typeable (Proxy, TyCon, TypeRep)
import Data.Unique (Unique)
import Data.Version (Version (..))
import Data.Void (Void)
import Data.Word (Word8, Word16, Word32, Word64)
import GHC.Fingerprint.Type (Fingerprint)
import GHC.Generics
import GHC.Stack (CallStack, SrcLoc (..), getCallStack)
import Lazyvm.Base (NonEmpty (..))
import Lazyvm.Foreign.Pointer (Ptr)
import Lazyvm.Foreign.Ptr (FunPtr)
import Lazyvm.Exception (ThreadId)
import Lazyvm.Mutable (MVar)
import Numeric.Natural (Natural)
import System.Exit (ExitCode (..))
import System.Mem.StableName (StableName)
import qualified Type.Reflection as Reflection

infixr 0 $!!
infixl 4 <$!!>

class NFData a where
  rnf :: a -> ()
  default rnf :: (Generic a, Fields (Rep a)) => a -> ()
  rnf x = rnfFields (from x)

class NFData1 f where
  liftRnf :: (a -> ()) -> f a -> ()
  default liftRnf :: (Generic1 f, NFData1 (Rep1 f)) => (a -> ()) -> f a -> ()
  liftRnf f x = liftRnf f (from1 x)

-- | Evaluates each field of a representation in order. The last is a tail call.
class Fields f where
  rnfFields :: f p -> ()

instance Fields V1 where rnfFields v = case v of {}
instance Fields U1 where rnfFields U1 = ()
instance Fields (URec a) where rnfFields = rwhnf
instance NFData a => Fields (K1 i a) where rnfFields (K1 x) = rnf x
instance Fields f => Fields (M1 i c f) where rnfFields (M1 x) = rnfFields x

instance (Fields f, Fields g) => Fields (f :*: g) where
  rnfFields (a :*: b) = rnfFields a `seq` rnfFields b

instance (Fields f, Fields g) => Fields (f :+: g) where
  rnfFields (L1 a) = rnfFields a
  rnfFields (R1 b) = rnfFields b

instance NFData1 V1 where liftRnf _ v = case v of {}
instance NFData1 U1 where liftRnf _ U1 = ()
instance NFData1 Par1 where liftRnf f (Par1 x) = f x
instance NFData a => NFData1 (K1 i a) where liftRnf _ (K1 x) = rnf x
instance NFData1 f => NFData1 (Rec1 f) where liftRnf f (Rec1 x) = liftRnf f x
instance NFData1 f => NFData1 (M1 i c f) where liftRnf f (M1 x) = liftRnf f x
instance (NFData1 f, NFData1 g) => NFData1 (f :.: g) where liftRnf f (Comp1 x) = liftRnf (liftRnf f) x

instance (NFData1 f, NFData1 g) => NFData1 (f :*: g) where
  liftRnf f (a :*: b) = liftRnf f a `seq` liftRnf f b

instance (NFData1 f, NFData1 g) => NFData1 (f :+: g) where
  liftRnf f (L1 a) = liftRnf f a
  liftRnf f (R1 b) = liftRnf f b

class NFData2 p where
  liftRnf2 :: (a -> ()) -> (b -> ()) -> p a b -> ()

rwhnf :: a -> ()
rwhnf x = x `seq` ()

deepseq :: NFData a => a -> b -> b
deepseq x y = rnf x `seq` y

force :: NFData a => a -> a
force x = deepseq x x

($!!) :: NFData a => (a -> b) -> a -> b
f $!! x = deepseq x (f x)

(<$!!>) :: (Monad m, NFData b) => (a -> b) -> m a -> m b
f <$!!> action = action >>= \x -> return $!! f x

rnf1 :: (NFData1 f, NFData a) => f a -> ()
rnf1 x = liftRnf rnf x

rnf2 :: (NFData2 p, NFData a, NFData b) => p a b -> ()
rnf2 x = liftRnf2 rnf rnf x

-- Types whose outermost constructor is all there is to evaluate

instance NFData () where rnf = rwhnf
instance NFData Bool where rnf = rwhnf
instance NFData Ordering where rnf = rwhnf
instance NFData Char where rnf = rwhnf
instance NFData Int where rnf = rwhnf
instance NFData Word where rnf = rwhnf
instance NFData Integer where rnf = rwhnf
instance NFData Float where rnf = rwhnf
instance NFData Double where rnf = rwhnf
instance NFData (a -> b) where rnf = rwhnf
instance NFData Int8 where rnf = rwhnf
instance NFData Int16 where rnf = rwhnf
instance NFData Int32 where rnf = rwhnf
instance NFData Int64 where rnf = rwhnf
instance NFData Word8 where rnf = rwhnf
instance NFData Word16 where rnf = rwhnf
instance NFData Word32 where rnf = rwhnf
instance NFData Word64 where rnf = rwhnf
instance NFData Natural where rnf = rwhnf
instance NFData Void where rnf = rwhnf
instance NFData Unique where rnf = rwhnf
instance NFData ThreadId where rnf = rwhnf
instance NFData All where rnf = rwhnf
instance NFData Any where rnf = rwhnf
instance NFData MaskingState where rnf = rwhnf
instance NFData Fingerprint where rnf = rwhnf
instance NFData TyCon where rnf = rwhnf
instance NFData TypeRep where rnf = rwhnf
instance NFData (a :~: b) where rnf = rwhnf
instance NFData (Proxy a) where rnf = rwhnf
instance NFData (IORef a) where rnf = rwhnf
instance NFData (MVar a) where rnf = rwhnf
instance NFData (Ptr a) where rnf = rwhnf
instance NFData (FunPtr a) where rnf = rwhnf
instance NFData (STRef s a) where rnf = rwhnf
instance NFData (Fixed a) where rnf = rwhnf
instance NFData (a :~~: b) where rnf = rwhnf
instance NFData (StableName a) where rnf = rwhnf
instance NFData (Reflection.TypeRep a) where rnf = rwhnf

instance NFData1 Proxy where liftRnf _ = rwhnf
instance NFData1 IORef where liftRnf _ = rwhnf
instance NFData1 MVar where liftRnf _ = rwhnf
instance NFData1 (STRef s) where liftRnf _ = rwhnf
instance NFData1 Fixed where liftRnf _ = rwhnf
instance NFData1 Ptr where liftRnf _ = rwhnf
instance NFData1 FunPtr where liftRnf _ = rwhnf
instance NFData1 StableName where liftRnf _ = rwhnf
instance NFData1 ((:~:) a) where liftRnf _ = rwhnf
instance NFData1 ((:~~:) a) where liftRnf _ = rwhnf
instance NFData2 (:~:) where liftRnf2 _ _ = rwhnf
instance NFData2 (:~~:) where liftRnf2 _ _ = rwhnf
instance NFData2 STRef where liftRnf2 _ _ = rwhnf

-- Types with no parameter to lift

instance NFData ExitCode where
  rnf ExitSuccess = ()
  rnf (ExitFailure code) = rnf code

instance NFData SrcLoc where
  rnf (SrcLoc package home file line column endLine endColumn) =
    rnf ([package, home, file], [line, column, endLine, endColumn])

instance NFData CallStack where
  rnf stack = rnf (getCallStack stack)

instance NFData a => NFData (Complex a) where
  rnf (x :+ y) = rnf x `seq` rnf y

instance NFData Version where
  rnf (Version numbers tags) = rnf numbers `seq` rnf tags

-- Types with one parameter

instance NFData a => NFData [a] where
  rnf [] = ()
  rnf (x : xs) = rnf x `seq` rnf xs

instance NFData a => NFData (Maybe a) where rnf = rnf1
instance NFData a => NFData (NonEmpty a) where rnf = rnf1
instance NFData a => NFData (Ratio a) where rnf = rnf1
instance NFData a => NFData (Identity a) where rnf = rnf1
instance NFData a => NFData (Solo a) where rnf = rnf1
instance NFData a => NFData (Down a) where rnf = rnf1
instance NFData a => NFData (Dual a) where rnf = rnf1
instance NFData a => NFData (Sum a) where rnf = rnf1
instance NFData a => NFData (Product a) where rnf = rnf1
instance NFData a => NFData (First a) where rnf = rnf1
instance NFData a => NFData (Last a) where rnf = rnf1
instance NFData a => NFData (ZipList a) where rnf = rnf1
instance NFData a => NFData (Min a) where rnf = rnf1
instance NFData a => NFData (Max a) where rnf = rnf1
instance NFData a => NFData (Semigroup.First a) where rnf = rnf1
instance NFData a => NFData (Semigroup.Last a) where rnf = rnf1
instance NFData a => NFData (WrappedMonoid a) where rnf = rnf1
instance NFData a => NFData (Option a) where rnf = rnf1

instance NFData1 [] where liftRnf f = foldr (seq . f) ()
instance NFData1 Maybe where liftRnf f = maybe () f
instance NFData1 NonEmpty where liftRnf f (x :| xs) = liftRnf f (x : xs)
instance NFData1 Ratio where liftRnf f r = f (numerator r) `seq` f (denominator r)
instance NFData1 Identity where liftRnf f (Identity x) = f x
instance NFData1 Solo where liftRnf f = f . getSolo
instance NFData1 Down where liftRnf f (Down x) = f x
instance NFData1 Dual where liftRnf f (Dual x) = f x
instance NFData1 Sum where liftRnf f (Sum x) = f x
instance NFData1 Product where liftRnf f (Product x) = f x
instance NFData1 First where liftRnf f (First x) = liftRnf f x
instance NFData1 Last where liftRnf f (Last x) = liftRnf f x
instance NFData1 ZipList where liftRnf f (ZipList x) = liftRnf f x
instance NFData1 Min where liftRnf f (Min x) = f x
instance NFData1 Max where liftRnf f (Max x) = f x
instance NFData1 Semigroup.First where liftRnf f (Semigroup.First x) = f x
instance NFData1 Semigroup.Last where liftRnf f (Semigroup.Last x) = f x
instance NFData1 WrappedMonoid where liftRnf f (WrapMonoid x) = f x
instance NFData1 Option where liftRnf f (Option x) = liftRnf f x

-- Types with two parameters

instance (NFData a, NFData b) => NFData (Either a b) where rnf = rnf2
instance (NFData a, NFData b) => NFData (Array a b) where rnf = rnf2
instance (NFData a, NFData b) => NFData (Arg a b) where rnf = rnf2
instance NFData a => NFData (Const a b) where rnf (Const a) = rnf a

instance NFData a => NFData1 (Either a) where liftRnf = liftRnf2 rnf
instance NFData a => NFData1 (Array a) where liftRnf = liftRnf2 rnf
instance NFData a => NFData1 (Arg a) where liftRnf = liftRnf2 rnf
instance NFData a => NFData1 (Const a) where liftRnf = liftRnf2 rnf

instance NFData2 Either where liftRnf2 f g = either f g
instance NFData2 Array where liftRnf2 f g a = liftRnf2 f f (bounds a) `seq` liftRnf g (elems a)
instance NFData2 Arg where liftRnf2 f g (Arg a b) = f a `seq` g b
instance NFData2 Const where liftRnf2 f _ (Const a) = f a

-- Functors made from functors

instance (NFData1 f, NFData1 g, NFData a) => NFData (Compose f g a) where rnf = rnf1
instance (NFData1 f, NFData1 g, NFData a) => NFData (Functor.Sum f g a) where rnf = rnf1
instance (NFData1 f, NFData1 g, NFData a) => NFData (Functor.Product f g a) where rnf = rnf1

instance (NFData1 f, NFData1 g) => NFData1 (Compose f g) where
  liftRnf f (Compose x) = liftRnf (liftRnf f) x

instance (NFData1 f, NFData1 g) => NFData1 (Functor.Sum f g) where
  liftRnf f (Functor.InL x) = liftRnf f x
  liftRnf f (Functor.InR y) = liftRnf f y

instance (NFData1 f, NFData1 g) => NFData1 (Functor.Product f g) where
  liftRnf f (Functor.Pair x y) = liftRnf f x `seq` liftRnf f y

-- Tuples

instance (NFData a, NFData b) => NFData (a, b) where
  rnf = rnf2
instance NFData a => NFData1 ((,) a) where
  liftRnf = liftRnf2 rnf
instance NFData2 (,) where
  liftRnf2 p q (a, b) = p a `seq` q b

instance (NFData a, NFData b, NFData c) => NFData (a, b, c) where
  rnf = rnf2
instance (NFData a, NFData b) => NFData1 ((,,) a b) where
  liftRnf = liftRnf2 rnf
instance NFData a => NFData2 ((,,) a) where
  liftRnf2 p q (a, b, c) = rnf a `seq` p b `seq` q c

instance (NFData a, NFData b, NFData c, NFData d) => NFData (a, b, c, d) where
  rnf = rnf2
instance (NFData a, NFData b, NFData c) => NFData1 ((,,,) a b c) where
  liftRnf = liftRnf2 rnf
instance (NFData a, NFData b) => NFData2 ((,,,) a b) where
  liftRnf2 p q (a, b, c, d) = rnf a `seq` rnf b `seq` p c `seq` q d

instance (NFData a, NFData b, NFData c, NFData d, NFData e) => NFData (a, b, c, d, e) where
  rnf = rnf2
instance (NFData a, NFData b, NFData c, NFData d) => NFData1 ((,,,,) a b c d) where
  liftRnf = liftRnf2 rnf
instance (NFData a, NFData b, NFData c) => NFData2 ((,,,,) a b c) where
  liftRnf2 p q (a, b, c, d, e) = rnf a `seq` rnf b `seq` rnf c `seq` p d `seq` q e

instance (NFData a, NFData b, NFData c, NFData d, NFData e, NFData f) => NFData (a, b, c, d, e, f) where
  rnf = rnf2
instance (NFData a, NFData b, NFData c, NFData d, NFData e) => NFData1 ((,,,,,) a b c d e) where
  liftRnf = liftRnf2 rnf
instance (NFData a, NFData b, NFData c, NFData d) => NFData2 ((,,,,,) a b c d) where
  liftRnf2 p q (a, b, c, d, e, f) = rnf a `seq` rnf b `seq` rnf c `seq` rnf d `seq` p e `seq` q f

instance (NFData a, NFData b, NFData c, NFData d, NFData e, NFData f, NFData g)
  => NFData (a, b, c, d, e, f, g) where
  rnf = rnf2
instance (NFData a, NFData b, NFData c, NFData d, NFData e, NFData f) => NFData1 ((,,,,,,) a b c d e f) where
  liftRnf = liftRnf2 rnf
instance (NFData a, NFData b, NFData c, NFData d, NFData e) => NFData2 ((,,,,,,) a b c d e) where
  liftRnf2 p q (a, b, c, d, e, f, g) = rnf a `seq` rnf b `seq` rnf c `seq` rnf d `seq` rnf e `seq` p f `seq` q g

instance (NFData a, NFData b, NFData c, NFData d, NFData e, NFData f, NFData g, NFData h)
  => NFData (a, b, c, d, e, f, g, h) where
  rnf = rnf2
instance (NFData a, NFData b, NFData c, NFData d, NFData e, NFData f, NFData g)
  => NFData1 ((,,,,,,,) a b c d e f g) where
  liftRnf = liftRnf2 rnf
instance (NFData a, NFData b, NFData c, NFData d, NFData e, NFData f) => NFData2 ((,,,,,,,) a b c d e f) where
  liftRnf2 p q (a, b, c, d, e, f, g, h) = rnf a `seq` rnf b `seq` rnf c `seq` rnf d `seq` rnf e `seq` rnf f `seq` p g `seq` q h

instance (NFData a, NFData b, NFData c, NFData d, NFData e, NFData f, NFData g, NFData h, NFData i)
  => NFData (a, b, c, d, e, f, g, h, i) where
  rnf = rnf2
instance (NFData a, NFData b, NFData c, NFData d, NFData e, NFData f, NFData g, NFData h)
  => NFData1 ((,,,,,,,,) a b c d e f g h) where
  liftRnf = liftRnf2 rnf
instance (NFData a, NFData b, NFData c, NFData d, NFData e, NFData f, NFData g)
  => NFData2 ((,,,,,,,,) a b c d e f g) where
  liftRnf2 p q (a, b, c, d, e, f, g, h, i) = rnf a `seq` rnf b `seq` rnf c `seq` rnf d `seq` rnf e `seq` rnf f `seq` rnf g `seq` p h `seq` q i
