-- Both editions accept this. In Haskell 2010 the `a` of `square` is its own, and defaults to Integer.
newtype V a = V a

instance (Num a, Show a) => Show (V a) where
  show _ = show (square 3)
    where
      square :: Num a => a -> a
      square x = x * x

main :: IO ()
main = print (V 1.5)
