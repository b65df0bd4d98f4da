{-# LANGUAGE OverloadedStrings, RebindableSyntax #-}
import Prelude hiding (fail, fromInteger, negate, (>>), (>>=))
import qualified Prelude as P

newtype Indexed i j a = Indexed (i -> (a, j))

(>>=) :: Indexed i j a -> (a -> Indexed j k b) -> Indexed i k b
Indexed m >>= f = Indexed (\i -> let (a, j) = m i; Indexed n = f a in n j)

(>>) :: Indexed i j a -> Indexed j k b -> Indexed i k b
a >> b = a >>= const b

change :: (i -> j) -> Indexed i j i
change f = Indexed (\i -> (i, f i))

fromInteger :: Integer -> Int
fromInteger n = P.fromInteger (n + n)

negate :: Int -> Int
negate = succ

fromString :: String -> String
fromString = reverse

ifThenElse :: Maybe a -> b -> b -> b
ifThenElse test yes no = maybe no (const yes) test

main :: IO ()
main = print (run 21, if Just () then "ab" else "", -1 + 3, case 2 + 2 of { 4 -> 'y'; _ -> 'n' })
  where
    Indexed run = do
      n <- change show
      change (\s -> (s, ()))
      (s, _) <- change fst
      change (\t -> (length (s ++ t), n))
