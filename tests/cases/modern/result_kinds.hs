{-# LANGUAGE DataKinds, RoleAnnotations, TypeFamilies, UndecidableInstances #-}
-- Families that the kind of their result indexes, and kinds that a constructor is applied to.
import Data.Coerce
import Data.Kind
import Data.Proxy
import Data.Typeable
import GHC.TypeLits

type family Zero :: k
type instance Zero = Int
type instance Zero @Nat = 0
type instance Zero = 'Nothing
type instance Zero = '(Zero, Zero)

type Fill :: [j] -> [k]
type family Fill xs where
  Fill '[] = '[]
  Fill (_ ': xs) = Zero ': Fill xs

type family Reset (a :: k) :: k where
  Reset _ = Zero

class Has a where
  type Part a :: k

instance Has Bool where
  type Part Bool = Char
  type Part Bool = []

data Tagged (t :: k) = Tagged
data Empty a

type Argument :: (k -> Type) -> Type -> Symbol
type family Argument f t where
  Argument (f :: k -> Type) ((g :: k -> Type) _) = "alike"
  Argument _ _ = "other"

class Named a where
  type Name a :: Symbol

instance Named (Tagged (name :: Symbol)) where
  type Name (Tagged name) = name

instance Named Int where
  type Name _ = "int"

class Depth f t where
  depth :: Proxy f -> Proxy t -> Int

instance Depth f (g f) where
  depth _ _ = 1

instance Depth f (h (Maybe f)) where
  depth _ _ = 2

shallow :: forall f. Proxy (f :: Type) -> Int
shallow f = depth f (Proxy @[f])

class Dim n where
  dim :: Proxy n -> Integer

instance KnownNat n => Dim (n :: Nat) where
  dim = natVal

instance Dim (Maybe a) where
  dim _ = 0

next :: forall n. KnownNat (n + 1) => Proxy n -> Integer
next _ = dim (Proxy @(n + 1))

same :: a -> a -> String
same _ _ = "same"

main :: IO ()
main = do
  print (3 :: Zero, natVal (Proxy @(Zero + 1)), natVal (Proxy @(Reset 5)))
  putStrLn (same (Proxy @(Fill '["a", "b"] :: [(Type, Nat)])) (Proxy @'[ '(Int, 0), '(Int, 0)]))
  print (typeRep (Proxy @(Part Bool (Part Bool :: Type) :: Type)))
  putStrLn (same (Tagged @Nat @1) (Tagged :: Tagged 1))
  print (length (coerce ([] :: [Empty Int]) :: [Empty Bool]))
  print (symbolVal (Proxy @(Argument Maybe [Int])), symbolVal (Proxy @(Argument Maybe (Proxy Maybe))))
  print (symbolVal (Proxy @(Name (Tagged "tag"))), symbolVal (Proxy @(Name Int)))
  print (shallow (Proxy @Int), next (Proxy @2))
