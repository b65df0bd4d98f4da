-- One context may follow another with no extension.

scaled :: Integral a => Fractional b => a -> b -> b
scaled n x = fromIntegral n * x

main :: IO ()
main = print (scaled (3 :: Int) 0.5)
