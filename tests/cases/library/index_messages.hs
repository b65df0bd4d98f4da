import Control.Exception
import Data.Array

attempt :: Show a => a -> IO ()
attempt value = (evaluate value >>= print) `catch` \e -> print (e :: SomeException)

main :: IO ()
main = do
  attempt (listArray (0, 2) "abc" ! (5 :: Int))
  attempt (listArray ((0, 0), (0, 2)) "abc" ! (1 :: Int, 0 :: Int))
  attempt (accumArray (+) 0 (1, 2 :: Int) [(-1, 1 :: Int)])
