-- Reading one element of a huge sequence builds only the way to it, and evaluates no other element.
import Control.Applicative (liftA2)
import Data.Sequence (Seq, index)
import qualified Data.Sequence as Seq

huge :: Seq Int
huge = Seq.fromFunction (10 ^ 12) (\i -> if i `mod` 1000 == 999 then undefined else i)

main :: IO ()
main = do
  let at = (`index` 500000000000)
  mapM_ (print . at)
    [ huge, fmap negate huge, Seq.mapWithIndex (+) huge, Seq.reverse (Seq.drop 1 (Seq.take (10 ^ 12 - 1) huge))
    , Seq.zipWith (-) huge (Seq.drop 7 huge), Seq.zipWith3 (\a _ c -> a + c) huge (Seq.drop 999 huge) huge
    , Seq.intersperse undefined huge, liftA2 (+) huge (Seq.fromList [1, 2, 3]), liftA2 (+) (Seq.fromList [1, 2, 3]) huge
    , Seq.cycleTaking (10 ^ 15) (Seq.take 777777777 huge)
    , fst (Seq.unzip (Seq.zip huge huge)), Seq.deleteAt 5 huge, Seq.insertAt 5 undefined (Seq.insertAt 9 0 huge) ]
  print (map length [at (Seq.tails huge), at (Seq.inits huge), Seq.chunksOf 7 huge `index` 12345678901])
  print (Seq.findIndexL (> 5) huge, length (Seq.takeWhileL (< 5) huge))
