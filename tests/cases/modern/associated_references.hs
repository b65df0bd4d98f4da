{-# LANGUAGE TypeFamilies, OverloadedStrings, OverloadedLists, DerivingVia, LiberalTypeSynonyms, RecordWildCards, DataKinds, GADTs, UndecidableInstances #-}
import Control.Monad.State
import Control.Monad.Reader
import Data.String
import Control.Monad
import Data.Kind
import Data.Coerce
import Data.Monoid
import GHC.Exts
import qualified Data.Map as M
import Control.Monad.ST
import Data.STRef
import Data.IORef
import Data.Type.Equality
newtype B a = B (String, a) deriving Show
instance a ~ () => IsString (B a) where fromString s = B (s, ())
class Monad m => Prim m where { type R m :: Type -> Type; new :: a -> m (R m a); rd :: R m a -> m a; wr :: R m a -> a -> m () }
instance Prim IO where { type R IO = IORef; new = newIORef; rd = readIORef; wr = writeIORef }
instance Prim (ST s) where { type R (ST s) = STRef s; new = newSTRef; rd = readSTRef; wr = writeSTRef }
instance Prim m => Prim (StateT s m) where { type R (StateT s m) = R m; new = lift . new; rd = lift . rd; wr r = lift . wr r }
newtype App a = App (StateT Int IO a) deriving newtype (Functor, Applicative, Monad, MonadState Int, MonadIO, Prim)
  deriving (Semigroup, Monoid) via Ap App a
newtype P a = P (Int -> IO a) deriving (Functor, Applicative, Monad, MonadReader Int) via ReaderT Int IO
count n = do { r <- new (0::Int); forM_ ([1..n] :: [Int]) (\i -> rd r >>= wr r . (+ i)); rd r }
type Id a = a
type Gen f = f Int -> Int
g :: Gen Id
g = succ
newtype Bag a = Bag [a] deriving Show
instance IsList (Bag a) where { type Item (Bag a) = a; fromList = Bag; toList (Bag a) = a }
type family Ret a where { Ret (a -> b) = Ret b; Ret a = a }
type Showy a = (Show a, Num a) :: Constraint
f :: Showy a => a -> String
f = show . (+1)
h :: (a ~~ b) => a -> b
h x = x
data family V a
newtype instance V Int = VI [Int] deriving newtype Show
data instance V (a, b) = VP !(V a) !(V b)
deriving instance (Show (V a), Show (V b)) => Show (V (a, b))
main = do
  print ("x" :: B ())
  count 4 >>= print
  print (runST (count 5), g 1, ['a','b'] :: Bag Char, f (1 :: Ret (Int -> Int)), h 'c')
  let App m = count 3 >>= \n -> (pure "a" <> pure (show n))
  runStateT m 0 >>= print
  let P p = ask in p 3 >>= print
  print (VP (coerce ([1] :: [Int]) :: V Int) (VI []), M.toList [(1::Int,'a')])
  let xs = [1,2,3] in print (map (+1) xs :: [Int])
