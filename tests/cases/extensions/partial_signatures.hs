{-# LANGUAGE PartialTypeSignatures, ScopedTypeVariables #-}
{-# OPTIONS_GHC -Wno-partial-type-signatures #-}

-- The signature picks Double where defaulting would pick Integer.
double :: Double -> _
double x = x + x

-- A wildcard may stand for a variable of the signature, or be generalised.
pair :: a -> _ -> (_, _)
pair x y = (x, y)

describe :: _ => a -> String
describe x = show (x + 1)

-- With a context, the monomorphism restriction does not apply.
three :: Num a => (a, _)
three = (3, 'c')

twice :: forall a. a -> [_]
twice x = [x, y] where y = x :: a

countDown :: () => Int -> [_]
countDown 0 = []
countDown n = n : countDown (n - 1)

main :: IO _
main = do
  print (double 2, pair 'a' True, pair "b" ())
  putStrLn (describe (1 :: Int) ++ " " ++ describe (1.5 :: Double))
  print (three :: (Int, Char), three :: (Double, Char))
  let low, high :: Maybe _
      (low, high) = (Just 'l', Just False)
  print (twice 'x', twice True, countDown 3, low, high)
