-- The primes, as an infinite list that is defined in terms of itself.
main :: IO ()
main = do
  print (take 10 primes)
  putStrLn ("The 100,000th prime is " ++ show (primes !! 99999))

primes :: [Int]
primes = 2 : filter isPrime [3, 5 ..]
  where
    isPrime n = all (\p -> n `rem` p /= 0) (takeWhile (\p -> p * p <= n) primes)
