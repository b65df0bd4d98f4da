{-# LANGUAGE InferPolyRec #-}
-- Recursive uses pass dictionaries of their own, at the top level and locally.
data Nested a = End | Layer a (Nested [a])

data Perfect a = Tip a | Fork (Perfect (a, a))

layers End = []
layers (Layer x rest) = show x : layers rest

render (Tip x) = show x
render (Fork inner) = '^' : render inner

depth (Tip _) = 0
depth (Fork inner) = 1 + depth inner

-- The order of the dictionaries changes at each call.
swapping 0 x y = show x ++ " " ++ show (y < y)
swapping n x y = swapping (n - 1) y [x]

evens 0 x = show x
evens n x = odds (n - 1) (Just x)

odds 0 x = show (x == x)
odds n x = evens (n - 1) [x]

report label n x
  | n <= 0 = putStrLn (label ++ show x)
  | otherwise = report label (n - 1) (x, n) >> report label 0 'z'

wrapped prefix count = go count ()
  where
    go 0 x = show prefix ++ show x
    go n x = go (n - 1) (Just x)

(total, names) = (measure 2 'a' + measure 1 True, ["ab", "c"])

measure 0 x = length (show x) + length names
measure n x = measure (n - 1 :: Int) [x]

main :: IO ()
main = do
  print (layers (Layer 1 (Layer [2, 3] (Layer [[4], []] End))))
  let tree = Fork (Fork (Tip (('a', 'b'), ('c', 'd'))))
  putStrLn (render tree)
  print (depth tree, depth tree / 4)
  mapM_ (\n -> putStrLn (swapping n 'x' True)) [0 .. 3]
  print [evens n 'q' | n <- [0 .. 4]]
  report "at " 2 True
  putStrLn (wrapped 1.5 2 ++ wrapped 'c' 0)
  print total
