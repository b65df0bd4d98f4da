-- The trees under maps and sets, and instances of the libraries' types.
import Control.Applicative.Backwards
import Control.DeepSeq
import Control.Monad.Trans.Maybe
import Control.Monad.Trans.State
import Data.Array.Storable
import Data.Array.Unsafe
import Data.Data
import qualified Data.Foldable1 as Foldable1
import Data.Functor.Reverse
import Data.Graph (SCC (..))
import qualified Data.IntMap.Internal as I
import qualified Data.IntMap.Internal.Debug as IntDebug
import qualified Data.IntSet as IntSet
import Data.List.NonEmpty (NonEmpty (..))
import Data.Map (fold)
import qualified Data.Map.Internal as M
import qualified Data.Map.Internal.Debug as Debug
import Data.Semigroup (Arg (..))
import qualified Data.Sequence as Seq
import qualified Data.Set.Internal as S
import Data.Time
import Data.Tree
import Foreign
import GHC.Generics

shape :: I.IntMap a -> String
shape (I.Bin prefix tested l r) = "(" ++ unwords [show prefix, show tested, shape l, shape r] ++ ")"
shape (I.Tip k _) = show k
shape I.Nil = "-"

rebuilt :: I.IntMap a -> I.IntMap a
rebuilt (I.Bin prefix tested l r) = I.Bin prefix tested (rebuilt l) (rebuilt r)
rebuilt other = other

depth :: S.Set a -> Int
depth S.Tip = 0
depth (S.Bin _ _ l r) = 1 + max (depth l) (depth r)

main :: IO ()
main = do
  let numbers = I.fromList [(k, ()) | k <- [-70, -3, 0, 1, 5, 200]]
      letters = M.link 3 'c' (M.Bin 2 1 'a' M.Tip (M.singleton 2 'b')) (M.singleton 4 'd')
  putStrLn (shape numbers)
  print (rebuilt numbers == numbers, I.keys (I.link 4 (I.Tip 4 ()) (-1) (I.Tip (-1) ())), I.mask 13 2, I.branchMask 8 13)
  putStr (IntDebug.showTree numbers ++ IntDebug.showTreeWith False True numbers ++ IntSet.showTree (I.keysSet numbers))
  putStr (Debug.showTree letters)
  print (M.argSet letters, M.fromArgSet (S.fromList [Arg 1 'x', Arg 2 'y']), depth (S.Bin 2 'a' S.Tip (S.singleton 'b')))
  print (compare (Node 1 [Node 2 []]) (Node 1 []), toConstr (CyclicSCC "a"), datatypeName (from (Seq.viewl Seq.empty)))
  print (datatypeName (from (MaybeT [])), datatypeName (from (get :: State () ())), Foldable1.toNonEmpty (Reverse (Backwards (1 :| [2, 3]))))
  let noon = LocalTime (fromGregorian 2020 2 29) midday
  print (toConstr noon, gmapQ toConstr noon, gmapT (\x -> maybe x id (cast . addDays 1 =<< cast x)) noon, rnf noon)
  memory <- mallocForeignPtrArray 2
  withForeignPtr memory (`pokeArray` [7, 8 :: Int32])
  unsafeForeignPtrToStorableArray memory ('a', 'b') >>= getAssocs >>= print
