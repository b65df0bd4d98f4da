{-# LANGUAGE DataKinds, GADTs, TypeFamilies, UndecidableInstances, AllowAmbiguousTypes, NoStarIsType, PatternSynonyms, ViewPatterns, LambdaCase #-}
import Data.Kind
import Data.Proxy
import GHC.TypeLits
import Data.Type.Equality
import Data.Coerce
data Vec :: Nat -> Type -> Type where
  Nil :: Vec 0 a
  (:>) :: a -> Vec n a -> Vec (n + 1) a
infixr 5 :>
deriving instance Show a => Show (Vec n a)
deriving instance Functor (Vec n)
deriving instance Foldable (Vec n)
vhead :: Vec (n + 1) a -> a
vhead (x :> _) = x

newtype Mat (r :: Nat) (c :: Nat) = Mat [[Int]] deriving Show
flat :: Mat r c -> Mat 1 (r * c)
flat (Mat m) = Mat [concat m]
cols :: forall r c. KnownNat c => Mat r c -> Integer
cols _ = natVal (Proxy :: Proxy c)
data Ty = TInt | TBool | Ty :-> Ty
type family Sem (t :: Ty) where { Sem 'TInt = Int; Sem 'TBool = Bool; Sem (a ':-> b) = Sem a -> Sem b }
data Var :: [Ty] -> Ty -> Type where { Z :: Var (t : g) t; S :: Var g t -> Var (u : g) t }
data Term (g :: [Ty]) (t :: Ty) where
  V :: Var g t -> Term g t
  Lam :: Term (a : g) b -> Term g (a :-> b)
  App :: Term g (a :-> b) -> Term g a -> Term g b
  Lit :: Int -> Term g TInt
  If :: Term g TBool -> Term g a -> Term g a -> Term g a
  Eq :: Term g TInt -> Term g TInt -> Term g TBool
data Env :: [Ty] -> Type where { E :: Env '[]; C :: Sem t -> Env g -> Env (t : g) }
look :: Var g t -> Env g -> Sem t
look Z (C x _) = x
look (S v) (C _ e) = look v e
eval :: Env g -> Term g t -> Sem t
eval e = \case
  V v -> look v e
  Lam b -> \x -> eval (C x e) b
  App f x -> eval e f (eval e x)
  Lit n -> n
  If c a b -> if eval e c then eval e a else eval e b
  Eq a b -> eval e a == eval e b
data Some (f :: k -> Type) = forall a. Some (f a)
newtype Tag (s :: k) a = Tag a deriving Show
class Cat (c :: k -> k -> Type) where { type Ob c (a :: k) :: Constraint; type Ob c a = (); idd :: Ob c a => c a a }
instance Cat (->) where idd = id
newtype Nt f g = Nt (forall x. f x -> g x)
instance Cat Nt where { type Ob Nt f = (); idd = Nt id }
data TR :: forall k. k -> Type where { TI :: TR Int; TM :: TR Maybe; TA :: TR f -> TR a -> TR (f a) }
sh :: TR a -> String
sh TI = "Int"
sh TM = "Maybe"
sh (TA f a) = sh f ++ " " ++ sh a
zero :: forall a. TR a -> a
zero TI = 0
zero (TA TM _) = Nothing
type family a ++ b where { '[] ++ b = b; (x:a) ++ b = x : (a ++ b) }
data HL ts where { HN :: HL '[]; HC :: t -> HL ts -> HL (t:ts) }
instance Show (HL '[]) where show _ = "."
instance (Show t, Show (HL ts)) => Show (HL (t:ts)) where show (HC a b) = show a ++ show b
happ :: HL a -> HL b -> HL (a ++ b)
happ HN b = b
happ (HC x a) b = HC x (happ a b)
main = do
  let v = 1 :> 2 :> Nil
  print (vhead v, v, sum v, cols (flat (Mat [[1]] :: Mat 2 3)))
  print (eval E (App (Lam (If (Eq (V Z) (Lit 1)) (Lit 5) (V Z))) (Lit 1)))
  print (coerce (Tag 1 :: Tag Int Int) :: Tag Int Int, idd 3, sh (TA TM TI), zero (TA TM TI))
  print (happ (HC 'a' HN) (HC () HN))
  case Some (Proxy @3) of Some _ -> pure ()
