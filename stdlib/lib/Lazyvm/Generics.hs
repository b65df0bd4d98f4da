{-# LANGUAGE GHC2021, DataKinds, MagicHash, TypeFamilies, UndecidableInstances #-}
-- | Data types as sums of products, for code that works on all of them. The compiler derives
-- 'Generic' and 'Generic1' in terms of the names here.
module Lazyvm.Generics
  ( Generic (..), Generic1 (..), Generically (..), Generically1 (..)
  , V1, U1 (..), Par1 (..), Rec1 (..), K1 (..), M1 (..), (:+:) (..), (:*:) (..), (:.:) (..)
  , URec (..), UAddr, UChar, UDouble, UFloat, UInt, UWord, Rec0, R, D1, C1, S1, D, C, S
  , Datatype (..), Constructor (..), Selector (..), Fixity (..), FixityI (..), Associativity (..), prec
  , SourceUnpackedness (..), SourceStrictness (..), DecidedStrictness (..), Meta (..)
  ) where

import Control.Applicative
import Control.Arrow (Kleisli (..))
import Control.Monad (MonadPlus)
import Control.Monad.Fix (MonadFix (..), fix)
import Control.Monad.Zip (MonadZip (..))
import Data.Bifoldable (Bifoldable (..))
import Data.Bifunctor (Bifunctor (..))
import Data.Bitraversable (Bitraversable (..))
import Data.Char (GeneralCategory (..))
import Data.Complex (Complex (..))
import Data.Functor.Classes (Eq1 (..), Ord1 (..))
import Data.Functor.Compose (Compose (..))
import Data.Functor.Contravariant (Contravariant (..))
import Data.Functor.Identity (Identity (..))
import qualified Data.Functor.Product as Functor
import qualified Data.Functor.Sum as Functor
import Data.Ix (Ix)
import Data.Monoid
import Data.Ord (Down (..))
import Data.Proxy (Proxy (..))
import qualified Data.Semigroup as Semigroup
import Data.Tuple (Solo (..))
import Data.Version (Version (..))
import Data.Void (Void)
import GHC.Fingerprint.Type (Fingerprint (..))
import Lazyvm.Base (NonEmpty (..), SrcLoc (..))
import Lazyvm.Foreign.Pointer (Ptr)
import Lazyvm.Literal (KnownNat, KnownSymbol, Nat, Symbol, integerVal, symbolVal)
import Lazyvm.Prim
import Lazyvm.Unboxed (Addr#, Char#, Double#, Float#, Int#, Word#)
import Lazyvm.Unboxed.Address ()
import System.Exit (ExitCode (..))

infixr 5 :+:
infixr 6 :*:
infixr 7 :.:

class Generic a where
  type Rep a :: Type -> Type
  from :: a -> Rep a x
  to :: Rep a x -> a

class Generic1 (f :: k -> Type) where
  type Rep1 f :: k -> Type
  from1 :: f p -> Rep1 f p
  to1 :: Rep1 f p -> f p

data V1 (p :: k) deriving (Eq, Ord, Read, Show, Functor, Foldable, Traversable)

data U1 (p :: k) = U1 deriving (Eq, Ord, Read, Show, Functor, Foldable, Traversable)

newtype Par1 p = Par1 { unPar1 :: p }
  deriving (Eq, Ord, Read, Show, Functor, Foldable, Traversable, Semigroup, Monoid)

newtype Rec1 (f :: k -> Type) (p :: k) = Rec1 { unRec1 :: f p }
  deriving (Eq, Ord, Read, Show, Functor, Foldable, Traversable, Semigroup, Monoid, Applicative, Alternative, Monad, MonadPlus)

newtype K1 (i :: Type) c (p :: k) = K1 { unK1 :: c }
  deriving (Eq, Ord, Read, Show, Functor, Foldable, Traversable, Semigroup, Monoid)

newtype M1 (i :: Type) (c :: Meta) (f :: k -> Type) (p :: k) = M1 { unM1 :: f p }
  deriving (Eq, Ord, Read, Show, Functor, Foldable, Traversable, Semigroup, Monoid, Applicative, Alternative, Monad, MonadPlus)

data (:+:) (f :: k -> Type) (g :: k -> Type) (p :: k) = L1 (f p) | R1 (g p)
  deriving (Eq, Ord, Read, Show, Functor, Foldable, Traversable)

data (:*:) (f :: k -> Type) (g :: k -> Type) (p :: k) = f p :*: g p
  deriving (Eq, Ord, Read, Show, Functor, Foldable, Traversable)

newtype (:.:) (f :: j -> Type) (g :: k -> j) (p :: k) = Comp1 { unComp1 :: f (g p) }
  deriving (Eq, Ord, Read, Show, Functor, Foldable, Traversable, Semigroup, Monoid)

data family URec a (p :: k)
data instance URec (Ptr ()) p = UAddr { uAddr# :: Addr# } deriving (Eq, Ord, Functor, Foldable, Traversable)
data instance URec Char p = UChar { uChar# :: Char# } deriving (Eq, Ord, Show, Functor, Foldable, Traversable)
data instance URec Double p = UDouble { uDouble# :: Double# } deriving (Eq, Ord, Show, Functor, Foldable, Traversable)
data instance URec Float p = UFloat { uFloat# :: Float# } deriving (Eq, Ord, Show, Functor, Foldable, Traversable)
data instance URec Int p = UInt { uInt# :: Int# } deriving (Eq, Ord, Show, Functor, Foldable, Traversable)
data instance URec Word p = UWord { uWord# :: Word# } deriving (Eq, Ord, Show, Functor, Foldable, Traversable)

type UAddr = URec (Ptr ())
type UChar = URec Char
type UDouble = URec Double
type UFloat = URec Float
type UInt = URec Int
type UWord = URec Word

data R
data D
data C
data S

type Rec0 = K1 R
type D1 = M1 D
type C1 = M1 C
type S1 = M1 S

data Meta
  = MetaData Symbol Symbol Symbol Bool
  | MetaCons Symbol FixityI Bool
  | MetaSel (Maybe Symbol) SourceUnpackedness SourceStrictness DecidedStrictness

data Fixity = Prefix | Infix Associativity Int deriving (Eq, Ord, Read, Show)

data FixityI = PrefixI | InfixI Associativity Nat

data Associativity = LeftAssociative | RightAssociative | NotAssociative
  deriving (Eq, Ord, Read, Show, Enum, Bounded, Ix)

data SourceUnpackedness = NoSourceUnpackedness | SourceNoUnpack | SourceUnpack
  deriving (Eq, Ord, Read, Show, Enum, Bounded, Ix)

data SourceStrictness = NoSourceStrictness | SourceLazy | SourceStrict
  deriving (Eq, Ord, Read, Show, Enum, Bounded, Ix)

data DecidedStrictness = DecidedLazy | DecidedStrict | DecidedUnpack
  deriving (Eq, Ord, Read, Show, Enum, Bounded, Ix)

prec :: Fixity -> Int
prec Prefix = 10
prec (Infix _ level) = level

class Datatype (d :: k) where
  datatypeName, moduleName, packageName :: t d (f :: j -> Type) (a :: j) -> String
  isNewtype :: t d (f :: j -> Type) (a :: j) -> Bool
  isNewtype _ = False

class Constructor (c :: k) where
  conName :: t c (f :: j -> Type) (a :: j) -> String
  conFixity :: t c (f :: j -> Type) (a :: j) -> Fixity
  conFixity _ = Prefix
  conIsRecord :: t c (f :: j -> Type) (a :: j) -> Bool
  conIsRecord _ = False

class Selector (s :: k) where
  selName :: t s (f :: j -> Type) (a :: j) -> String
  selSourceUnpackedness :: t s (f :: j -> Type) (a :: j) -> SourceUnpackedness
  selSourceStrictness :: t s (f :: j -> Type) (a :: j) -> SourceStrictness
  selDecidedStrictness :: t s (f :: j -> Type) (a :: j) -> DecidedStrictness

instance (KnownSymbol name, KnownSymbol home, KnownSymbol package, Demoted wraps Bool)
  => Datatype ('MetaData name home package wraps) where
  datatypeName _ = symbolVal (Proxy @name)
  moduleName _ = symbolVal (Proxy @home)
  packageName _ = symbolVal (Proxy @package)
  isNewtype _ = demoted (Proxy @wraps)

instance (KnownSymbol name, Demoted fixity Fixity, Demoted record Bool) => Constructor ('MetaCons name fixity record) where
  conName _ = symbolVal (Proxy @name)
  conFixity _ = demoted (Proxy @fixity)
  conIsRecord _ = demoted (Proxy @record)

instance (Demoted name String, Demoted u SourceUnpackedness, Demoted s SourceStrictness, Demoted d DecidedStrictness)
  => Selector ('MetaSel name u s d) where
  selName _ = demoted (Proxy @name)
  selSourceUnpackedness _ = demoted (Proxy @u)
  selSourceStrictness _ = demoted (Proxy @s)
  selDecidedStrictness _ = demoted (Proxy @d)

-- | The value that a part of a 'Meta' stands for.
class Demoted t a where
  demoted :: Proxy t -> a

instance Demoted 'Nothing String where demoted _ = ""
instance KnownSymbol name => Demoted ('Just name) String where demoted _ = symbolVal (Proxy @name)
instance Demoted 'PrefixI Fixity where demoted _ = Prefix
instance (Demoted side Associativity, KnownNat level) => Demoted ('InfixI side level) Fixity where
  demoted _ = Infix (demoted (Proxy @side)) (fromInteger (integerVal (Proxy @level)))
instance Demoted 'False Bool where demoted _ = False
instance Demoted 'True Bool where demoted _ = True
instance Demoted 'LeftAssociative Associativity where demoted _ = LeftAssociative
instance Demoted 'RightAssociative Associativity where demoted _ = RightAssociative
instance Demoted 'NotAssociative Associativity where demoted _ = NotAssociative
instance Demoted 'NoSourceUnpackedness SourceUnpackedness where demoted _ = NoSourceUnpackedness
instance Demoted 'SourceNoUnpack SourceUnpackedness where demoted _ = SourceNoUnpack
instance Demoted 'SourceUnpack SourceUnpackedness where demoted _ = SourceUnpack
instance Demoted 'NoSourceStrictness SourceStrictness where demoted _ = NoSourceStrictness
instance Demoted 'SourceLazy SourceStrictness where demoted _ = SourceLazy
instance Demoted 'SourceStrict SourceStrictness where demoted _ = SourceStrict
instance Demoted 'DecidedLazy DecidedStrictness where demoted _ = DecidedLazy
instance Demoted 'DecidedStrict DecidedStrictness where demoted _ = DecidedStrict
instance Demoted 'DecidedUnpack DecidedStrictness where demoted _ = DecidedUnpack

instance Semigroup (V1 p) where
  v <> _ = v

instance Semigroup (U1 p) where
  _ <> _ = U1

instance Monoid (U1 p) where
  mempty = U1

instance (Semigroup (f p), Semigroup (g p)) => Semigroup ((f :*: g) p) where
  (a :*: b) <> (c :*: d) = (a <> c) :*: (b <> d)

instance (Monoid (f p), Monoid (g p)) => Monoid ((f :*: g) p) where
  mempty = mempty :*: mempty

instance Applicative U1 where
  pure _ = U1
  _ <*> _ = U1

instance Alternative U1 where
  empty = U1
  _ <|> _ = U1

instance Monad U1 where
  _ >>= _ = U1

instance MonadPlus U1

instance Applicative Par1 where
  pure = Par1
  Par1 f <*> Par1 x = Par1 (f x)

instance Monad Par1 where
  Par1 x >>= f = f x

instance Monoid c => Applicative (K1 i c) where
  pure _ = K1 mempty
  K1 a <*> K1 b = K1 (a <> b)

instance (Applicative f, Applicative g) => Applicative (f :*: g) where
  pure x = pure x :*: pure x
  (f :*: g) <*> (x :*: y) = (f <*> x) :*: (g <*> y)

instance (Alternative f, Alternative g) => Alternative (f :*: g) where
  empty = empty :*: empty
  (a :*: b) <|> (c :*: d) = (a <|> c) :*: (b <|> d)

instance (Monad f, Monad g) => Monad (f :*: g) where
  (a :*: b) >>= next = (a >>= \x -> case next x of l :*: _ -> l) :*: (b >>= \x -> case next x of _ :*: r -> r)

instance (Applicative f, Applicative g) => Applicative (f :.: g) where
  pure x = Comp1 (pure (pure x))
  Comp1 f <*> Comp1 x = Comp1 (liftA2 (<*>) f x)

instance (Alternative f, Applicative g) => Alternative (f :.: g) where
  empty = Comp1 empty
  Comp1 a <|> Comp1 b = Comp1 (a <|> b)

instance (MonadPlus f, MonadPlus g) => MonadPlus (f :*: g)

instance MonadFix Par1 where
  mfix f = Par1 (fix (unPar1 . f))

instance MonadFix f => MonadFix (Rec1 f) where
  mfix f = Rec1 (mfix (unRec1 . f))

instance MonadFix f => MonadFix (M1 i c f) where
  mfix f = M1 (mfix (unM1 . f))

instance (MonadFix f, MonadFix g) => MonadFix (f :*: g) where
  mfix f = mfix (\x -> case f x of l :*: _ -> l) :*: mfix (\x -> case f x of _ :*: r -> r)

instance MonadZip f => MonadZip (Rec1 f) where
  mzipWith f (Rec1 a) (Rec1 b) = Rec1 (mzipWith f a b)

instance MonadZip f => MonadZip (M1 i c f) where
  mzipWith f (M1 a) (M1 b) = M1 (mzipWith f a b)

instance (MonadZip f, MonadZip g) => MonadZip (f :*: g) where
  mzipWith f (a :*: b) (c :*: d) = mzipWith f a c :*: mzipWith f b d

instance Bifunctor (K1 i) where
  bimap f _ (K1 c) = K1 (f c)

instance Bifoldable (K1 i) where
  bifoldMap f _ (K1 c) = f c

instance Bitraversable (K1 i) where
  bitraverse f _ (K1 c) = K1 <$> f c

instance MonadZip U1 where
  mzipWith _ _ _ = U1

instance MonadZip Par1 where
  mzipWith = liftA2

instance Contravariant V1 where
  contramap _ v = case v of {}

instance Contravariant U1 where
  contramap _ _ = U1

instance Contravariant (K1 i c) where
  contramap _ (K1 c) = K1 c

instance Contravariant f => Contravariant (Rec1 f) where
  contramap f (Rec1 x) = Rec1 (contramap f x)

instance Contravariant f => Contravariant (M1 i c f) where
  contramap f (M1 x) = M1 (contramap f x)

instance (Contravariant f, Contravariant g) => Contravariant (f :*: g) where
  contramap f (a :*: b) = contramap f a :*: contramap f b

instance (Contravariant f, Contravariant g) => Contravariant (f :+: g) where
  contramap f (L1 a) = L1 (contramap f a)
  contramap f (R1 b) = R1 (contramap f b)

instance (Functor f, Contravariant g) => Contravariant (f :.: g) where
  contramap f (Comp1 x) = Comp1 (fmap (contramap f) x)

-- | Its instances are those of the representation, for @deriving via@.
newtype Generically a = Generically a

instance (Generic a, Semigroup (Rep a ())) => Semigroup (Generically a) where
  Generically a <> Generically b = Generically (to (from a <> from b :: Rep a ()))

instance (Generic a, Monoid (Rep a ())) => Monoid (Generically a) where
  mempty = Generically (to (mempty :: Rep a ()))

newtype Generically1 (f :: k -> Type) (a :: k) = Generically1 (f a)

instance (Generic1 f, Eq (Rep1 f a)) => Eq (Generically1 f a) where
  Generically1 a == Generically1 b = from1 a == from1 b

instance (Generic1 f, Ord (Rep1 f a)) => Ord (Generically1 f a) where
  compare (Generically1 a) (Generically1 b) = compare (from1 a) (from1 b)

instance (Generic1 f, Eq1 (Rep1 f)) => Eq1 (Generically1 f) where
  liftEq same (Generically1 a) (Generically1 b) = liftEq same (from1 a) (from1 b)

instance (Generic1 f, Ord1 (Rep1 f)) => Ord1 (Generically1 f) where
  liftCompare order (Generically1 a) (Generically1 b) = liftCompare order (from1 a) (from1 b)

instance (Generic1 f, Functor (Rep1 f)) => Functor (Generically1 f) where
  fmap f (Generically1 x) = Generically1 (to1 (fmap f (from1 x)))

instance (Generic1 f, Applicative (Rep1 f)) => Applicative (Generically1 f) where
  pure x = Generically1 (to1 (pure x))
  Generically1 f <*> Generically1 x = Generically1 (to1 (from1 f <*> from1 x))

instance (Generic1 f, Alternative (Rep1 f)) => Alternative (Generically1 f) where
  empty = Generically1 (to1 empty)
  Generically1 a <|> Generically1 b = Generically1 (to1 (from1 a <|> from1 b))

deriving instance Generic ()
deriving instance Generic Bool
deriving instance Generic Ordering
deriving instance Generic Void
deriving instance Generic Version
deriving instance Generic All
deriving instance Generic Any
deriving instance Generic [a]
deriving instance Generic (Maybe a)
deriving instance Generic (Either a b)
deriving instance Generic (NonEmpty a)
deriving instance Generic (Identity a)
deriving instance Generic (Down a)
deriving instance Generic (Complex a)
deriving instance Generic (ZipList a)
deriving instance Generic (Dual a)
deriving instance Generic (Sum a)
deriving instance Generic (Product a)
deriving instance Generic (First a)
deriving instance Generic (Last a)
deriving instance Generic (Semigroup.Min a)
deriving instance Generic (Semigroup.Max a)
deriving instance Generic (Semigroup.First a)
deriving instance Generic (Semigroup.Last a)
deriving instance Generic (Semigroup.Arg a b)
deriving instance Generic (a, b)
deriving instance Generic (a, b, c)
deriving instance Generic (a, b, c, d)
deriving instance Generic (a, b, c, d, e)
deriving instance Generic (a, b, c, d, e, f)
deriving instance Generic (a, b, c, d, e, f, g)
deriving instance Generic ExitCode
deriving instance Generic (Proxy a)
deriving instance Generic (Const a b)
deriving instance Generic (Endo a)
deriving instance Generic (Alt f a)
deriving instance Generic (Ap f a)
deriving instance Generic (Compose f g a)
deriving instance Generic (Functor.Sum f g a)
deriving instance Generic (Functor.Product f g a)
deriving instance Generic (U1 p)
deriving instance Generic (Par1 p)
deriving instance Generic (Rec1 f p)
deriving instance Generic (K1 i c p)
deriving instance Generic (M1 i c f p)
deriving instance Generic ((f :+: g) p)
deriving instance Generic ((f :*: g) p)
deriving instance Generic ((f :.: g) p)
deriving instance Generic Associativity
deriving instance Generic DecidedStrictness
deriving instance Generic Fixity
deriving instance Generic SourceStrictness
deriving instance Generic SourceUnpackedness
deriving instance Generic GeneralCategory
deriving instance Generic SrcLoc
deriving instance Generic Fingerprint
deriving instance Generic (Solo a)
deriving instance Generic (V1 p)
deriving instance Generic (Kleisli m a b)
deriving instance Generic (WrappedArrow a b c)
deriving instance Generic (WrappedMonad m a)
deriving instance Generic (Semigroup.WrappedMonoid m)
deriving instance Generic (URec (Ptr ()) p)
deriving instance Generic (URec Char p)
deriving instance Generic (URec Double p)
deriving instance Generic (URec Float p)
deriving instance Generic (URec Int p)
deriving instance Generic (URec Word p)
deriving instance Generic (a, b, c, d, e, f, g, h)
deriving instance Generic (a, b, c, d, e, f, g, h, i)
deriving instance Generic (a, b, c, d, e, f, g, h, i, j)
deriving instance Generic (a, b, c, d, e, f, g, h, i, j, k)
deriving instance Generic (a, b, c, d, e, f, g, h, i, j, k, l)
deriving instance Generic (a, b, c, d, e, f, g, h, i, j, k, l, m)
deriving instance Generic (a, b, c, d, e, f, g, h, i, j, k, l, m, n)
deriving instance Generic (a, b, c, d, e, f, g, h, i, j, k, l, m, n, o)

deriving instance Generic1 []
deriving instance Generic1 ((,) a)
deriving instance Generic1 Maybe
deriving instance Generic1 (Either a)
deriving instance Generic1 NonEmpty
deriving instance Generic1 Identity
deriving instance Generic1 Down
deriving instance Generic1 ZipList
deriving instance Generic1 Dual
deriving instance Generic1 Sum
deriving instance Generic1 Product
deriving instance Generic1 First
deriving instance Generic1 Last
deriving instance Generic1 Proxy
deriving instance Generic1 (Const a)
deriving instance Generic1 (Functor.Sum f g)
deriving instance Generic1 (Functor.Product f g)
deriving instance Functor f => Generic1 (Compose f g)
deriving instance Functor f => Generic1 (f :.: g)
deriving instance Generic1 Solo
deriving instance Generic1 Complex
deriving instance Generic1 (Alt f)
deriving instance Generic1 (Ap f)
deriving instance Generic1 Semigroup.Min
deriving instance Generic1 Semigroup.Max
deriving instance Generic1 Semigroup.First
deriving instance Generic1 Semigroup.Last
deriving instance Generic1 (Semigroup.Arg a)
deriving instance Generic1 Semigroup.WrappedMonoid
deriving instance Generic1 (Kleisli m a)
deriving instance Generic1 (WrappedArrow a b)
deriving instance Generic1 (WrappedMonad m)
deriving instance Generic1 V1
deriving instance Generic1 U1
deriving instance Generic1 Par1
deriving instance Generic1 (Rec1 f)
deriving instance Generic1 (K1 i c)
deriving instance Generic1 (M1 i c f)
deriving instance Generic1 (f :+: g)
deriving instance Generic1 (f :*: g)
deriving instance Generic1 (URec (Ptr ()))
deriving instance Generic1 (URec Char)
deriving instance Generic1 (URec Double)
deriving instance Generic1 (URec Float)
deriving instance Generic1 (URec Int)
deriving instance Generic1 (URec Word)
deriving instance Generic1 ((,,) a b)
deriving instance Generic1 ((,,,) a b c)
deriving instance Generic1 ((,,,,) a b c d)
deriving instance Generic1 ((,,,,,) a b c d e)
deriving instance Generic1 ((,,,,,,) a b c d e f)
