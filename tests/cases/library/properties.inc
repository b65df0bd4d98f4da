-- What the container property tests share: seeded random numbers, and the report.

-- | An endless list of numbers below 2^31.
randoms :: Int -> [Int]
randoms seed = map (\s -> div s 4294967296 `mod` 2147483648) (tail (iterate step seed))
  where step s = s * 6364136223846793005 + 1442695040888963407

-- | Up to 40 keys. Even seeds give a dense range. Odd ones add both extremes and the edges of bit blocks.
someKeys :: Int -> Int -> [Int]
someKeys seed stream = map key (take (count `mod` 41) numbers)
  where
    count : numbers = randoms (seed * 1000 + stream)
    key n
      | even seed || even (div n 1000) = n `mod` 90 - 40
      | otherwise = [minBound, maxBound, 0, 32, 64, -32, 4096, 2 ^ 62, -2 ^ 62] !! (n `mod` 9) + div n 9 `mod` 3 - 1

-- | Tries each property on every seed, and names the seeds that it fails on.
report :: Int -> (Int -> [(String, Bool)]) -> IO ()
report seeds properties = mapM_ line (transpose [[(seed, p) | p <- properties seed] | seed <- [1 .. seeds]])
  where
    line results@((_, (name, _)) : _) = putStrLn $ case [seed | (seed, (_, False)) <- results] of
      [] -> "ok " ++ name
      failures -> "FAILED " ++ name ++ " on seeds " ++ show failures
