{-# LANGUAGE GeneralizedNewtypeDeriving #-}
-- Instances of Eq1, Show1, Eq2, Bifunctor and MonadTrans, without those that GHC 9.6 wants beside them.
import Control.Monad.Trans.Class
import Control.Monad.Trans.State
import Data.Bifunctor
import Data.Functor.Classes
import Data.Functor.Compose
import Data.Functor.Sum

data Two a = Two a a

instance Eq1 Two where liftEq f (Two a b) (Two c d) = f a c && f b d
instance Show1 Two where liftShowsPrec f _ d (Two a b) = showsBinaryWith f f "Two" d a b

data Both a b = Both a b

instance Eq2 Both where liftEq2 f g (Both a b) (Both c d) = f a c && g b d
instance Bifunctor Both where bimap f g (Both a b) = Both (f a) (g b)

newtype Wrap m a = Wrap (m a)

instance MonadTrans Wrap where lift = Wrap

newtype Counting m a = Counting (StateT Int m a) deriving MonadTrans

nested :: (Eq1 f, Eq1 g, Eq a) => Compose f g a -> Bool
nested x = x == x

main :: IO ()
main = do
  let deep = Compose (Two (Two 1 2) (Two 3 (4 :: Int)))
  print (deep, deep == deep, nested deep, InL (Two 'a' 'b') == InR "ab")
  print (eq2 (bimap succ not (Both 'a' True)) (Both 'b' False))
  case lift (putStrLn "wrapped") of Wrap action -> action
  case lift (putStrLn "counted") of Counting action -> evalStateT action 0
