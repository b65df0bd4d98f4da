{-# LANGUAGE GADTs, LambdaCase, MagicHash, NumDecimals, OverloadedLists, TypeFamilies, UnboxedSums, UnboxedTuples #-}
import qualified Data.Map as Map
import qualified Data.Set as Set
import Data.Typeable
import GHC.Exts

sumOf :: (# Int | Bool | (# Char, Char #) #) -> String
sumOf (# n | | #) = show n
sumOf (# | b | #) = show b
sumOf (# | | (# a, b #) #) = [a, b]

single :: Set.Set Int -> Maybe Int
single [x] = Just x
single _ = Nothing

data Some = forall a. Typeable a => Some a

main :: IO ()
main = do
  print (sumOf (# 1 | | #), sumOf (# | True | #), sumOf (# | | (# 'a', 'b' #) #))
  print (single [3, 3], single [], ['a' .. 'c'] :: Set.Set Char, [(1, [True])] :: Map.Map Int [Bool])
  print (1.5e3 :: Int, (\cases { (Just a) b | a > b -> a; _ b -> b }) (Just 3) (2 :: Int))
  case Some 'c' of Some @t _ -> print (typeRep (Proxy @t))
