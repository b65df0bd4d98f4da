{-# LANGUAGE DataKinds, GADTs, TypeFamilies, UndecidableInstances, AllowAmbiguousTypes, UndecidableSuperClasses, FunctionalDependencies, DefaultSignatures, QuantifiedConstraints #-}
import Data.Kind
import Data.Proxy
import Data.Typeable
import GHC.TypeLits
import Data.Functor.Const
import Data.Functor.Identity
import Data.Coerce
data NP :: (k -> Type) -> [k] -> Type where { Nil :: NP f '[]; (:*) :: f x -> NP f xs -> NP f (x : xs) }
infixr 5 :*
type family AllF (c :: k -> Constraint) (xs :: [k]) :: Constraint where
  AllF _c '[] = ()
  AllF c (x : xs) = (c x, All c xs)
class (AllF c xs, SListI xs) => All c xs
instance (AllF c xs, SListI xs) => All c xs
data SList xs where { SNil :: SList '[]; SCons :: SListI xs => SList (x : xs) }
class SListI xs where sList :: SList xs
instance SListI '[] where sList = SNil
instance SListI xs => SListI (x : xs) where sList = SCons
cpure :: forall c xs f proxy. All c xs => proxy c -> (forall a. c a => f a) -> NP f xs
cpure p f = case sList @xs of { SNil -> Nil; SCons -> f :* cpure p f }
cmap :: All c xs => Proxy c -> (forall a. c a => f a -> g a) -> NP f xs -> NP g xs
cmap _ _ Nil = Nil
cmap p f (x :* xs) = f x :* cmap p f xs
collapse :: NP (Const a) xs -> [a]
collapse Nil = []
collapse (Const a :* r) = a : collapse r
class (f (g x)) => Compose f g x
instance (f (g x)) => Compose f g x
class (f x, g x) => And f g x
instance (f x, g x) => And f g x
deriving instance All (Compose Show f) xs => Show (NP f xs)
data T (a :: k) = MkT deriving Show
names :: forall xs. All KnownSymbol xs => [String]
names = collapse (cpure (Proxy @KnownSymbol) one :: NP (Const String) xs)
  where one :: forall s. KnownSymbol s => Const String s
        one = Const (symbolVal (Proxy @s))
main = do
  let v = cpure (Proxy @(And Monoid Show)) (Identity mempty) :: NP Identity [String, ()]
  print v
  print (collapse (cmap (Proxy @Show) (Const . show . runIdentity) v), names @["a", "b"])
