-- Eq1, Bifunctor and MonadTrans imply instances, and Compose asks only for those of what it holds.
import Control.Monad.Trans.Class
import Control.Monad.Trans.State
import Data.Bifunctor
import Data.Functor.Classes
import Data.Functor.Compose
import Data.Functor.Product
import Data.Functor.Sum

data Box a = Box { unBox :: a } deriving (Eq, Ord, Read, Show)

twice :: (MonadTrans t, Monad m) => m a -> t m [a]
twice action = do
  x <- lift action
  (\y -> [x, y]) <$> lift action

rightly :: Bifunctor p => p a Int -> p a String
rightly = fmap show

same :: (Ord1 f, Eq a) => f a -> f a -> Bool
same = (==)

main :: IO ()
main = do
  evalStateT (twice (putStrLn "lifted")) 'x' >>= print
  print (rightly (Right 1 :: Either () Int), same [1.5] [1.5])
  print (Compose (Box (Box 1)), Pair (Box 'a') [], compare (InL (Box 1)) (InR (Box 0)))
  print (read "Compose (Box { unBox = [1] })" :: Compose Box [] Int)
