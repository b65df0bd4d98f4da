f :: Int -> [a] -> Bool
f n xs = _test xs n
main = pure ()
