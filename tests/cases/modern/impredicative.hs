{-# LANGUAGE ImpredicativeTypes #-}
import Control.Monad.ST
import Data.Maybe

ids :: [forall a. a -> a]
ids = [id, \x -> x]

both :: Maybe (forall a. [a] -> [a]) -> Maybe ([Int], String)
both (Just f) = Just (f [1, 2], f "ab")
both Nothing = Nothing

poly :: (forall a. a -> a) -> (Int, Bool)
poly f = (f 1, f True)

shows' :: [(String, forall a. Show a => a -> String)]
shows' = [("plain", show), ("twice", \x -> show x ++ show x)]

main :: IO ()
main = do
  print (length (id : ids), map poly (ids ++ tail ids), head ids 'x', both (Just reverse))
  print (map fst shows', snd (head shows') 'c')
  print (fromJust (both (Just (take 1))), (id . runST) (pure 'r'))
