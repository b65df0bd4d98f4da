-- Composed functors, semigroups, non-empty lists, arrows and value recursion.
import Control.Arrow
import Control.Monad.Fix
import Control.Monad.Zip
import Data.Bifoldable
import Data.Bifunctor (bimap)
import Data.Bitraversable
import Data.Functor.Classes
import Data.Functor.Compose
import Data.Functor.Const
import Data.Functor.Contravariant
import Data.Functor.Identity
import Data.Functor.Product
import Data.Functor.Sum
import Data.List.NonEmpty (NonEmpty (..))
import qualified Data.List.NonEmpty as N
import Data.Ord (Down (..))
import Data.Semigroup hiding (Product, Sum)

roundTrip :: (Show a, Read a, Ord a) => a -> IO ()
roundTrip x = print (Just x, read (show [x, x]) == [x, x], compare x x)

main :: IO ()
main = do
  roundTrip (Compose [Just (-1 :: Int), Nothing])
  roundTrip (Compose (Identity "text"))
  roundTrip (Pair (Left 'a') (True, 'b'))
  roundTrip [InL (Const 'c'), InR (1 :| [2 :: Int])]
  roundTrip (Min 'a', Max (Arg 'k' "v"), First (), Last [()], WrapMonoid "w")
  print [liftCompare compare x y | x <- ["", "a", "ab"], y <- ["", "a", "b"]]
  print [compare1 x y | x <- [Nothing, Just 'a'], y <- [Nothing, Just 'b']]
  print (compare1 (Down 'a') (Down 'b'), showsPrec1 11 (Down 'a') "")
  print ((,) <$> Compose [Just 'a', Nothing] <*> Compose [Just 'b'], Pair "ab" (Just 'c') >>= \c -> Pair [c, c] Nothing)

  print (sconcat (Max (Arg 1 'a') :| [Max (Arg 2 'b'), Max (Arg (2 :: Int) 'c')]), min (Arg () 'a') (Arg () 'b'))
  print (mempty :: Min Int, stimes 3 (First 'x'), mtimesDefault 2 "ab", take 5 (cycle1 "xy"), succ (Max 'a'))

  let xs = N.fromList "mississippi"
  print (N.group1 xs, N.groupAllWith (> 'm') (N.toList xs), N.nub xs, N.sort xs)
  print (N.scanr (+) 0 [1, 2 :: Int], N.inits "ab", N.intersperse ',' xs, N.transpose (xs :| ['a' :| "b"]) N.!! 1)
  print (N.unfoldr (\n -> (n, if n < 3 then Just (n + 1) else Nothing)) (0 :: Int), N.xor (True :| [True, True]))
  print (N.head ('a' N.<| undefined), N.map undefined undefined `seq` (), N.take 5 (N.cycle ('a' :| "b")))

  print (bimap succ not ('x', 'a', True), bifoldl (flip (:)) (flip (:)) "" ('a', 'b'), bisum (1, 2 :: Int))
  print (bitraverse (\c -> [c, succ c]) (: []) ('a', ()), bimapAccumR (\s c -> (c : s, s)) (\s c -> (c : s, s)) "" ('a', 'b'))
  print (getPredicate (length >$< (Predicate even <> Predicate (> 2))) "four", getOp (Op (+ 1) * 2) (3 :: Int))

  print ((succ &&& pred >>> first fromEnum) 'b', map (not +++ succ) [Left True, Right 'a'], leftApp not (Left True :: Either Bool ()))
  print (runKleisli (Kleisli (\n -> [n, -n]) *** (arr succ <+> arr pred)) (1 :: Int, 'b'))
  print (loop (\(x, ys) -> (take 3 ys, x : ys)) 'z', fst ((const 'a' *** id) undefined))
  print (take 3 <$> mfix (\ys -> Just ('a' : ys)), map (take 2) (mfix (\ys -> ['a' : ys, 'b' : ys])))
  print (fmap (take 2) (mfix (\ys -> ('a' : ys) :| ['b' : ys])), mzip (Just 'a') (Just 'b'), munzip (mzip xs xs))
