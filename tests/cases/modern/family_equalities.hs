{-# LANGUAGE AllowAmbiguousTypes, DataKinds, GADTs, TypeFamilyDependencies, UndecidableInstances #-}
import Data.Kind
import Data.Proxy
import Data.Type.Bool
import Data.Type.Equality
import GHC.TypeLits

class Container c where
  type Element c
  empty :: c
  insert :: Element c -> c -> c
  items :: c -> [Element c]

instance Container [a] where
  type Element [a] = a
  empty = []
  insert = (:)
  items = id

newtype Stack a = Stack [a] deriving Container

-- The equalities are inferred.
copy from to = foldr insert to (items from)
withTrue c = insert True c

total :: (Container c, Num (Element c)) => c -> Element c
total = sum . items

cyclic :: (c ~ [Element c], Show (Element c)) => c -> String
cyclic xs = concatMap show xs

class (Partner (Partner a) ~ a) => Paired a where
  type Partner a
  swap :: a -> Partner a

instance Paired Int where { type Partner Int = Char; swap = toEnum }
instance Paired Char where { type Partner Char = Int; swap = fromEnum }

twice :: (Paired a, Paired (Partner a)) => a -> a
twice = swap . swap

type family Boxed a = r | r -> a where
  Boxed Int = [Int]
  Boxed Bool = Maybe Bool

unbox :: Boxed a -> a -> a
unbox _ x = x

data N = Z | S N
data SN n where { SZ :: SN 'Z; SS :: SN n -> SN ('S n) }

type family Plus a b where
  Plus 'Z b = b
  Plus ('S a) b = 'S (Plus a b)

zero :: SN n -> Plus n 'Z :~: n
zero SZ = Refl
zero (SS n) = case zero n of Refl -> Refl

associate :: SN a -> Proxy b -> Proxy c -> Plus (Plus a b) c :~: Plus a (Plus b c)
associate SZ _ _ = Refl
associate (SS a) b c = gcastWith (associate a b c) Refl

type family Function (arguments :: [Type]) result where
  Function '[] r = r
  Function (a : as) r = a -> Function as r

add :: Function [Int, Int] Int
add a b = a + b

type family Factorial n where
  Factorial 0 = 1
  Factorial n = n GHC.TypeLits.* Factorial (n - 1)

type family Lookup k xs where
  Lookup k '[] = TypeError ('Text "no key " ':<>: 'ShowType k)
  Lookup k ('(k, v) : _) = v
  Lookup k (_ : rest) = Lookup k rest

before :: forall n. KnownNat n => Proxy (n + 1) -> Integer
before _ = natVal (Proxy @n)

small :: n <= 10 => Proxy n -> Bool
small _ = True

data family Table k :: Type -> Type
newtype instance Table () v = One v deriving (Show, Functor)
data instance Table Bool v = Two {no, yes :: v} deriving (Eq, Show, Functor)

main :: IO ()
main = do
  print (copy "ab" "c", withTrue [], total (insert 2 (Stack [3 :: Int])), cyclic [1, 2 :: Int])
  print (twice 'q', unbox [1 :: Int] 5, zero (SS SZ), associate (SS SZ) (Proxy @'Z) (Proxy @'Z), add 1 2)
  print (natVal (Proxy @(Factorial 21)), before (Proxy @8), small (Proxy @3))
  print (True :: Lookup "b" ['("a", Int), '("b", Bool)], symbolVal (Proxy @(If (2 <=? 1 || Int == Int) "y" "n")))
  print (sameNat (Proxy @2) (Proxy @(Div 5 2)), cmpNat (Proxy @1) (Proxy @2), someSymbolVal "s", charVal (Proxy @'c'))
  print (fmap not (One True), (fmap succ (Two 1 2)) {no = 0 :: Int})
