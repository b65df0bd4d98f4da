{-# LANGUAGE DataKinds, DerivingVia, QuantifiedConstraints, RoleAnnotations, UndecidableInstances #-}
import Data.Coerce
import Data.Functor.Identity
import qualified Data.Map as Map
import Data.Monoid
import Data.Ord
import Data.Proxy
import GHC.TypeLits

newtype Age = Age Int deriving (Semigroup, Monoid) via Sum Int deriving stock Show
newtype Rank = Rank Int deriving stock (Eq, Show) deriving Ord via Down Int

newtype Named (name :: Symbol) a = Named a
instance (KnownSymbol name, Show a) => Show (Named name a) where
  show (Named a) = symbolVal (Proxy @name) ++ show a

newtype Price = Price Double deriving Show via Named "$" Double

newtype App f a = App (f a) deriving newtype (Functor, Applicative)
instance (Applicative f, Num a) => Semigroup (App f a) where (<>) = liftA2 (+)
newtype Perhaps a = Perhaps (Maybe a) deriving stock Show
deriving via App Maybe a instance Num a => Semigroup (Perhaps a)

data Even a p = Stop | Even a (Odd a p) deriving Show
data Odd a p = Odd (Even a p) deriving Show

data Rose f a = Rose a (f (Rose f a))
instance (Eq a, forall b. Eq b => Eq (f b)) => Eq (Rose f a) where
  Rose a as == Rose b bs = a == b && as == bs
deriving instance (Show a, forall b. Show b => Show (f b)) => Show (Rose f a)

inside :: (forall a b. Coercible a b => Coercible (f a) (f b)) => f Int -> f Age
inside = coerce

same :: (forall a. Ord (f a)) => f Int -> Bool
same x = x == x

class (forall m. Monad m => Monad (t m)) => Transformer t where
  up :: Monad m => m a -> t m a

newtype Plain m a = Plain (m a) deriving newtype (Functor, Applicative, Monad)
instance Transformer Plain where up = Plain

both :: Transformer t => t IO ()
both = up (putStr "a") >> up (putStrLn "b")

chain :: (Coercible a b, Coercible c b) => b -> [a] -> [c]
chain _ = coerce

main :: IO ()
main = do
  print (Age 1 <> Age 2 <> mempty, maximum [Rank 1, Rank 2], Price 2.5, Perhaps (Just 1) <> Perhaps (Just 2))
  print (coerce (Even 1 (Odd Stop) :: Even Int Char) :: Even Age Bool)
  print (coerce (Map.singleton 'k' (1 :: Int)) :: Map.Map Char Age)
  print (Rose 1 [Rose 2 []] == Rose 1 [], Rose 'a' (Just (Rose 'b' Nothing)), inside [1], same Proxy)
  case both of Plain action -> action
  print (chain (0 :: Int) [Age 1] :: [Identity Int])
