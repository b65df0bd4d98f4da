{-# LANGUAGE DefaultSignatures, DeriveAnyClass, DeriveFunctor, DerivingStrategies #-}
{-# LANGUAGE FlexibleContexts, FlexibleInstances, FunctionalDependencies, GADTs #-}
{-# LANGUAGE GeneralizedNewtypeDeriving, InstanceSigs, ScopedTypeVariables #-}
{-# LANGUAGE StandaloneDeriving, TypeOperators, UndecidableInstances #-}

class Describe a where
  describe :: a -> String
  default describe :: Show a => a -> String
  describe x = "shown " ++ show x

instance Describe Int

instance {-# OVERLAPPABLE #-} Describe a => Describe [a] where
  describe :: [a] -> String
  describe [] = "nothing"
  describe (x : xs) = describe (x :: a) ++ ", " ++ describe xs

instance Describe [Char] where
  describe = id

data Box a = Box a
  deriving stock (Show)
  deriving anyclass (Describe)

-- `Ord` comes from `Int`, but its superclass must be this `Eq`.
newtype Parity = Parity Int
  deriving newtype (Num, Ord, Describe)
  deriving stock (Show)

instance Eq Parity where
  Parity a == Parity b = even (a - b)

sameViaOrd :: Ord a => a -> a -> Bool
sameViaOrd = (==)

-- The dictionary for `Show (Fix f)` needs itself.
newtype Fix f = Fix (f (Fix f))

deriving instance Show (f (Fix f)) => Show (Fix f)

data Wrapped f a = Wrapped (f a) deriving (Eq, Show)

data (f :+: g) e = L (f e) | R (g e) deriving (Functor, Show)

infixr 6 :+:

class sub :<: sup where
  inject :: sub a -> sup a

instance f :<: f where
  inject = id

instance {-# OVERLAPPING #-} f :<: (f :+: g) where
  inject = L

instance {-# OVERLAPPABLE #-} f :<: g => f :<: (h :+: g) where
  inject = R . inject

data Z = Z

newtype S n = S n

class Add a b c | a b -> c

instance Add Z b b

instance Add a b c => Add (S a) b (S c)

class Mul a b c | a b -> c

instance Mul Z b Z

instance (Mul a b c, Add b c d) => Mul (S a) b d

class Count n where
  count :: n -> Int

instance Count Z where
  count _ = 0

instance Count n => Count (S n) where
  count ~(S n) = 1 + count n

times :: Mul a b c => a -> b -> c
times = undefined

class Sum r where
  sumFrom :: Int -> r

instance Sum Int where
  sumFrom = id

instance (a ~ Int, Sum r) => Sum (a -> r) where
  sumFrom n m = sumFrom (n + m)

main :: IO ()
main = do
  mapM_ putStrLn [describe [1, 2 :: Int], describe ["a", "b"], describe (Box 'x'), describe (Parity 3)]
  print (Parity 1 + 2, sameViaOrd (Parity 1) 3, compare (Parity 1) 3)
  print (Fix (Just (Fix (Just (Fix Nothing)))))
  print (Wrapped "a" == Wrapped "b", Wrapped (Just 1))
  print (inject [1] :: (Maybe :+: [] :+: Either ()) Int)
  print (count (times (S (S Z)) (S (S (S Z)))))
  print (sumFrom 1 2 3 :: Int)
