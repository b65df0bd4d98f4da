{-# LANGUAGE DataKinds, GADTs, TypeFamilies, UndecidableInstances, AllowAmbiguousTypes, TypeFamilyDependencies, UndecidableSuperClasses, FunctionalDependencies, DefaultSignatures, QuantifiedConstraints #-}
import Data.Kind
import Data.Proxy
import Data.Typeable
import GHC.TypeLits
import Data.Functor.Const
import Data.Functor.Compose
import Data.Coerce
type family Sing (a :: k) = (r :: Type) | r -> a
data SBool :: Bool -> Type where { SF :: SBool False; ST :: SBool True }
data SList :: forall a. [a] -> Type where { SNil :: SList '[]; SCons :: Sing x -> Sing xs -> SList (x : xs) }
type instance Sing a = SBool a
type instance Sing a = SList a
data SomeSing k = forall (a :: k). SomeSing (Sing a)
class SingKind k where
  type Demote k = r | r -> k
  fromSing :: Sing (a :: k) -> Demote k
  toSing :: Demote k -> SomeSing k
instance SingKind Bool where
  type Demote Bool = Bool
  fromSing SF = False
  fromSing ST = True
  toSing False = SomeSing SF
  toSing True = SomeSing ST
instance SingKind a => SingKind [a] where
  type Demote [a] = [Demote a]
  fromSing SNil = []
  fromSing (SCons x xs) = fromSing x : fromSing xs
  toSing [] = SomeSing SNil
  toSing (x : xs) = case (toSing x, toSing xs) of (SomeSing a, SomeSing b) -> SomeSing (SCons a b)
main = do
  print (fromSing (SCons ST (SCons SF SNil)))
  case toSing [True] of SomeSing s -> print (fromSing s)
