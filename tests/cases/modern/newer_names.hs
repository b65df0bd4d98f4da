-- Functions that the libraries gained after GHC 9.0.
import Control.Concurrent.STM
import Control.Monad (when)
import Control.Monad.Cont
import Control.Monad.Except
import Control.Monad.IO.Class (liftIO)
import Control.Monad.Trans.Except (finallyE, throwE)
import Control.Monad.Trans.Maybe
import Control.Monad.Trans.State (execStateT, modifyM)
import Data.Array.IO
import Data.Array.Unboxed
import Data.Bits
import Data.Function
import qualified Data.IntMap as IntMap
import qualified Data.IntSet as IntSet
import Data.List.NonEmpty (NonEmpty (..))
import qualified Data.List.NonEmpty as NonEmpty
import Data.Ord
import qualified Data.Text as Text
import Data.Traversable
import Data.Tuple
import Data.Word (Word8)
import Numeric

main :: IO ()
main = do
  print (foldMap And [12, 10 :: Word8], foldMap Ior [1, 4 :: Int], foldMap Xor [5, 1 :: Int], foldMap Iff [3, 5 :: Word8], oneBits :: Word8, 40 !>>. 2 .^. (1 :: Int))
  print (applyWhen True negate 1, map (clamp (2, 4)) [1, 3, 5], showBin 11 "", readBin "1012" :: [(Int, String)], Just (MkSolo (-1)), Solo "a" <> Solo "b")
  print (NonEmpty.inits1 (1 :| [2, 3]), NonEmpty.tails1 (1 :| [2, 3]), NonEmpty.prependList [0] (NonEmpty.appendList (1 :| []) [2]))
  mapAccumM (\s x -> (s + x, s) <$ print x) 0 [1, 2, 3] >>= print
  runExceptT (throwE 'e' `finallyE` liftIO (putStrLn "after") :: ExceptT Char IO ()) >>= print
  print (tryError (withError succ (Left 'a')) :: Either Char (Either Char ()), modifyError show (throwError 1) :: Either String ())
  runMaybeT (hoistMaybe (Just 1)) >>= print
  execStateT (modifyM (\s -> s + 1 <$ print s)) 1 >>= print
  evalContT (label 0 >>= \(again, n) -> liftIO (print n) >> when (n < 2) (again (n + 1)))
  let keys = [minBound, -70, -1, 0, 3, 64, 65, 1000, maxBound]
      cuts = [(< k) | k <- keys ++ [-5, 500]] ++ [const True]
      agrees test = let expected = span test keys
                        both f (a, b) = (f a, f b)
                    in both IntSet.toList (IntSet.spanAntitone test (IntSet.fromList keys)) == expected
                       && both IntMap.keys (IntMap.spanAntitone test (IntMap.fromList (zip keys keys))) == expected
  print (map agrees cuts, IntSet.takeWhileAntitone even IntSet.empty, IntMap.dropWhileAntitone (< 2) (IntMap.fromList [(1, 'a'), (2, 'b')]))
  let squares = genArray (1, 3) (^ 2) :: UArray Int Int
  cells <- newGenArray (0, 2) (return . (* 10)) :: IO (IOArray Int Int)
  modifyArray' cells 1 succ
  getElems cells >>= \xs -> print (xs, map (squares !?) [0, 3])
  atomically (newTMVar 'a' >>= \var -> writeTMVar var 'b' >> takeTMVar var) >>= print
  print [Text.measureOff n (Text.pack "aλ€𝄞") | n <- [0 .. 5]]
