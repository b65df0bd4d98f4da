{-# LANGUAGE AllowAmbiguousTypes, DataKinds, GADTs, MagicHash, TypeFamilies, UndecidableInstances #-}
import Data.Kind
import Data.Proxy
import Data.Type.Equality
import Data.Typeable
import GHC.Exts

type Tagged :: forall k. k -> Type -> Type
newtype Tagged t a = Tagged a deriving (Show, Functor)

type Visible :: forall k -> k -> Type
data Visible k a = Visible deriving Show

data Dependent k (a :: k) = Dependent deriving Show

newtype Fix f a = In (f (Fix f) a)

data N = Z | S N

data family Sing (a :: k)
data instance Sing (b :: Bool) where
  SFalse :: Sing 'False
  STrue :: Sing 'True
data instance Sing (n :: N) where
  SZ :: Sing 'Z
  SS :: Sing n -> Sing ('S n)

class Demote k where
  type Plain k :: Type
  demote :: Sing (a :: k) -> Plain k

instance Demote Bool where
  type Plain Bool = Bool
  demote SFalse = False
  demote STrue = True

instance Demote N where
  type Plain N = Int
  demote SZ = 0
  demote (SS n) = 1 + demote n

class Arity (a :: k) where arity :: Int
instance Arity (a :: Type) where arity = 0
instance Arity (f :: Type -> Type) where arity = 1

type KindName :: k -> Symbol
type family KindName a where
  KindName (a :: Type) = "type"
  KindName (a :: Bool) = "bool"
  KindName a = "other"

kindOf :: forall k (a :: k). Typeable k => Proxy a -> TypeRep
kindOf _ = typeRep (Proxy @k)

class Described a where described :: a -> TypeRep
instance Typeable k => Described (Proxy (a :: k)) where described _ = typeRep (Proxy @k)

data Rec :: (u -> Type) -> [u] -> Type where
  RNil :: Rec f '[]
  (:&) :: f r -> Rec f rs -> Rec f (r ': rs)
infixr 7 :&

size :: Rec f rs -> Int
size RNil = 0
size (_ :& rest) = 1 + size rest

call :: forall r a (b :: TYPE r). (a -> b) -> a -> b
call f x = f x

main :: IO ()
main = do
  print (fmap succ (Tagged 'a' :: Tagged Maybe Char), Tagged 1 :: Tagged @Bool 'True Int)
  print (Visible :: Visible Bool 'True, Dependent :: Dependent (Type -> Type) [])
  print (demote STrue, demote (SS (SS SZ)))
  print (arity @_ @Int, arity @_ @Maybe)
  print (Refl :: KindName 'True :~: "bool", Refl :: KindName Maybe :~: "other", Refl :: KindName Int :~: "type")
  print (described (Proxy @'False))
  print (kindOf (Proxy @'LT), size (STrue :& SFalse :& RNil), I# (call (\(I# n) -> n +# 1#) 2))
  print (typeRep (Proxy @"text"), typeRep (Proxy @3), typeRep (Proxy @'Z))
