{-# LANGUAGE GHC2021, AllowAmbiguousTypes, DataKinds, GADTs, NoStarIsType, PatternSynonyms, RoleAnnotations #-}
{-# LANGUAGE TypeFamilies, UndecidableInstances, ViewPatterns #-}
-- | Numbers, strings and characters as types. The compiler reduces the families that have no
-- equations here, and makes the instances of the classes.
module Lazyvm.Literal where

import Data.Proxy (Proxy (..))
import Data.Type.Equality ((:~:) (..), TestEquality (..))
import Lazyvm.Base (unsafeCoerce)
import Lazyvm.Prim
import Numeric.Natural (Natural)

infixl 6 +, -, :<>:
infixl 7 *, `Div`, `Mod`
infixr 8 ^
infix 4 <=, <=?, <, <?, >=, >=?, >, >?
infixl 5 :$$:

type Nat = Natural

data Symbol

-- | Makes a dictionary for a class that has just one method.
class WithDict (c :: Constraint) method where
  withDict :: forall r. method -> (c => r) -> r

type family (a :: Nat) + (b :: Nat) :: Nat where {}
type family (a :: Nat) - (b :: Nat) :: Nat where {}
type family (a :: Nat) * (b :: Nat) :: Nat where {}
type family (a :: Nat) ^ (b :: Nat) :: Nat where {}
type family Div (a :: Nat) (b :: Nat) :: Nat where {}
type family Mod (a :: Nat) (b :: Nat) :: Nat where {}
type family Log2 (a :: Nat) :: Nat where {}
type family CmpNat (a :: Nat) (b :: Nat) :: Ordering where {}
type family CmpSymbol (a :: Symbol) (b :: Symbol) :: Ordering where {}
type family CmpChar (a :: Char) (b :: Char) :: Ordering where {}
type family AppendSymbol (a :: Symbol) (b :: Symbol) :: Symbol where {}
type family ConsSymbol (a :: Char) (b :: Symbol) :: Symbol where {}
type family UnconsSymbol (a :: Symbol) :: Maybe (Char, Symbol) where {}
type family CharToNat (a :: Char) :: Nat where {}
type family NatToChar (a :: Nat) :: Char where {}

-- | It is open, so that other kinds can have an order too.
type family Compare (a :: k) (b :: k) :: Ordering

type family OrdCond (order :: Ordering) (less :: k) (equal :: k) (greater :: k) :: k where
  OrdCond 'LT less _ _ = less
  OrdCond 'EQ _ equal _ = equal
  OrdCond 'GT _ _ greater = greater

type a <=? b = OrdCond (Compare a b) 'True 'True 'False
type a <? b = OrdCond (Compare a b) 'True 'False 'False
type a >=? b = OrdCond (Compare a b) 'False 'True 'True
type a >? b = OrdCond (Compare a b) 'False 'False 'True
type a <= b = (a <=? b) ~ 'True
type a < b = (a <? b) ~ 'True
type a >= b = (a >=? b) ~ 'True
type a > b = (a >? b) ~ 'True
type Max a b = OrdCond (Compare a b) b b a
type Min a b = OrdCond (Compare a b) a a b

data OrderingI a b where
  LTI :: Compare a b ~ 'LT => OrderingI a b
  EQI :: Compare a a ~ 'EQ => OrderingI a a
  GTI :: Compare a b ~ 'GT => OrderingI a b

deriving instance Show (OrderingI a b)
deriving instance Eq (OrderingI a b)

data ErrorMessage
  = Text Symbol
  | forall t. ShowType t
  | ErrorMessage :<>: ErrorMessage
  | ErrorMessage :$$: ErrorMessage

-- | A constraint or an equation that is left with this in it is reported with the message.
type family TypeError (message :: ErrorMessage) :: k where {}

type family Assert (check :: Bool) (failure :: Constraint) :: Constraint where
  Assert 'True _ = ()
  Assert _ failure = failure

type role SNat nominal
newtype SNat (n :: Nat) = UnsafeSNat Integer

type role SSymbol nominal
newtype SSymbol (s :: Symbol) = UnsafeSSymbol String

type role SChar nominal
newtype SChar (c :: Char) = UnsafeSChar Char

class KnownNat (n :: Nat) where
  natSing :: SNat n

class KnownSymbol (s :: Symbol) where
  symbolSing :: SSymbol s

class KnownChar (c :: Char) where
  charSing :: SChar c

data Evidence c = c => Evidence

pattern SNat :: forall n. () => KnownNat n => SNat n
pattern SNat <- ((\n -> withKnownNat n (Evidence @(KnownNat n))) -> Evidence) where
  SNat = natSing

pattern SSymbol :: forall s. () => KnownSymbol s => SSymbol s
pattern SSymbol <- ((\s -> withKnownSymbol s (Evidence @(KnownSymbol s))) -> Evidence) where
  SSymbol = symbolSing

pattern SChar :: forall c. () => KnownChar c => SChar c
pattern SChar <- ((\c -> withKnownChar c (Evidence @(KnownChar c))) -> Evidence) where
  SChar = charSing

instance Show (SNat n) where
  showsPrec d (UnsafeSNat n) = showParen (d > 10) (showString "SNat @" . shows n)

instance Show (SSymbol s) where
  showsPrec d (UnsafeSSymbol s) = showParen (d > 10) (showString "SSymbol @" . shows s)

instance Show (SChar c) where
  showsPrec d (UnsafeSChar c) = showParen (d > 10) (showString "SChar @" . shows c)

instance TestEquality SNat where
  testEquality (UnsafeSNat a) (UnsafeSNat b) = sameIf (a == b)

instance TestEquality SSymbol where
  testEquality (UnsafeSSymbol a) (UnsafeSSymbol b) = sameIf (a == b)

instance TestEquality SChar where
  testEquality (UnsafeSChar a) (UnsafeSChar b) = sameIf (a == b)

sameIf :: Bool -> Maybe (a :~: b)
sameIf same = if same then Just (unsafeCoerce (Refl :: () :~: ())) else Nothing

ordered :: forall a b. Ordering -> OrderingI a b
ordered LT = unsafeCoerce (LTI :: OrderingI 0 1)
ordered EQ = unsafeCoerce (EQI :: OrderingI 0 0)
ordered GT = unsafeCoerce (GTI :: OrderingI 1 0)

integerVal :: forall n proxy. KnownNat n => proxy n -> Integer
integerVal _ = case natSing @n of UnsafeSNat n -> n

symbolVal :: forall s proxy. KnownSymbol s => proxy s -> String
symbolVal _ = fromSSymbol (symbolSing @s)

charVal :: forall c proxy. KnownChar c => proxy c -> Char
charVal _ = fromSChar (charSing @c)

fromSSymbol :: SSymbol s -> String
fromSSymbol (UnsafeSSymbol s) = s

fromSChar :: SChar c -> Char
fromSChar (UnsafeSChar c) = c

withKnownNat :: forall n r. SNat n -> (KnownNat n => r) -> r
withKnownNat = withDict @(KnownNat n)

withKnownSymbol :: forall s r. SSymbol s -> (KnownSymbol s => r) -> r
withKnownSymbol = withDict @(KnownSymbol s)

withKnownChar :: forall c r. SChar c -> (KnownChar c => r) -> r
withKnownChar = withDict @(KnownChar c)

withSomeSSymbol :: String -> (forall s. SSymbol s -> r) -> r
withSomeSSymbol s use = use (UnsafeSSymbol s)

withSomeSChar :: Char -> (forall c. SChar c -> r) -> r
withSomeSChar c use = use (UnsafeSChar c)

data SomeNat = forall n. KnownNat n => SomeNat (Proxy n)
data SomeSymbol = forall s. KnownSymbol s => SomeSymbol (Proxy s)
data SomeChar = forall c. KnownChar c => SomeChar (Proxy c)

someNat :: forall n. SNat n -> SomeNat
someNat n = withKnownNat n (SomeNat (Proxy @n))

someSymbolVal :: String -> SomeSymbol
someSymbolVal s = withSomeSSymbol s (\(it :: SSymbol s) -> withKnownSymbol it (SomeSymbol (Proxy @s)))

someCharVal :: Char -> SomeChar
someCharVal c = withSomeSChar c (\(it :: SChar c) -> withKnownChar it (SomeChar (Proxy @c)))

instance Eq SomeNat where
  SomeNat a == SomeNat b = integerVal a == integerVal b

instance Ord SomeNat where
  compare (SomeNat a) (SomeNat b) = compare (integerVal a) (integerVal b)

instance Show SomeNat where
  showsPrec d (SomeNat n) = showsPrec d (integerVal n)

instance Read SomeNat where
  readsPrec d text = [(someNat (UnsafeSNat n), rest) | (n, rest) <- readsPrec d text, n >= 0]

instance Eq SomeSymbol where
  SomeSymbol a == SomeSymbol b = symbolVal a == symbolVal b

instance Ord SomeSymbol where
  compare (SomeSymbol a) (SomeSymbol b) = compare (symbolVal a) (symbolVal b)

instance Show SomeSymbol where
  showsPrec d (SomeSymbol s) = showsPrec d (symbolVal s)

instance Read SomeSymbol where
  readsPrec d text = [(someSymbolVal s, rest) | (s, rest) <- readsPrec d text]

instance Eq SomeChar where
  SomeChar a == SomeChar b = charVal a == charVal b

instance Ord SomeChar where
  compare (SomeChar a) (SomeChar b) = compare (charVal a) (charVal b)

instance Show SomeChar where
  showsPrec d (SomeChar c) = showsPrec d (charVal c)

instance Read SomeChar where
  readsPrec d text = [(someCharVal c, rest) | (c, rest) <- readsPrec d text]

sameNat :: forall a b p q. (KnownNat a, KnownNat b) => p a -> q b -> Maybe (a :~: b)
sameNat _ _ = testEquality (natSing @a) (natSing @b)

sameSymbol :: forall a b p q. (KnownSymbol a, KnownSymbol b) => p a -> q b -> Maybe (a :~: b)
sameSymbol _ _ = testEquality (symbolSing @a) (symbolSing @b)

sameChar :: forall a b p q. (KnownChar a, KnownChar b) => p a -> q b -> Maybe (a :~: b)
sameChar _ _ = testEquality (charSing @a) (charSing @b)

cmpNat :: forall a b p q. (KnownNat a, KnownNat b) => p a -> q b -> OrderingI a b
cmpNat a b = ordered (compare (integerVal a) (integerVal b))

cmpSymbol :: forall a b p q. (KnownSymbol a, KnownSymbol b) => p a -> q b -> OrderingI a b
cmpSymbol a b = ordered (compare (symbolVal a) (symbolVal b))

cmpChar :: forall a b p q. (KnownChar a, KnownChar b) => p a -> q b -> OrderingI a b
cmpChar a b = ordered (compare (charVal a) (charVal b))
