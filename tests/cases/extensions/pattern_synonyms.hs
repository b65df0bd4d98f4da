{-# LANGUAGE GADTs, PatternSynonyms, RecordWildCards, ScopedTypeVariables, ViewPatterns #-}

pattern Zero :: (Eq a, Num a) => a
pattern Zero = 0

pattern Minus1 = -1

pattern a :& b = (a, b)

pattern Succ :: Integral a => a -> a
pattern Succ n <- (predecessor -> Just n)
  where
    Succ n = n + 1

predecessor :: Integral a => a -> Maybe a
predecessor n = if n > 0 then Just (n - 1) else Nothing

pattern Point {px, py} = (px, py)

pattern Head x <- x : _

data Shown = forall a. Show a => Shown a

pattern Signed :: () => Show a => a -> Shown
pattern Signed x = Shown x

pattern Inferred x = Shown x

data Tag a where
  IntTag :: Int -> Tag Int
  BoolTag :: Tag Bool

pattern Number :: () => (a ~ Int) => Int -> Tag a
pattern Number n = IntTag n

pattern Truth <- BoolTag

pattern Twice :: forall a. Eq a => a -> [a]
pattern Twice x <- ((\(xs :: [a]) -> [y | [y, z] <- [xs], y == z]) -> [x])

value :: Tag a -> a
value (Number n) = n + 1
value Truth = True

factorial :: Integer -> Integer
factorial Zero = 1
factorial m@(Succ n) = m * factorial n

norm :: (Int, Int) -> Int
norm Point {..} = abs px + abs py

main :: IO ()
main = do
  print (factorial (Succ (Succ (Succ Zero))))
  print [case x of { Minus1 -> "minus one"; Zero -> "zero"; _ -> "other" } | x <- [-1, 0, 0.5]]
  print (let a :& b = 'a' :& True in b :& a)
  print (px (1, 2), (1, 2) {py = "changed"}, Point {py = 'y', px = 'x'}, norm (3, -4))
  print [x | Head x <- ["ab", "", "c"]]
  putStrLn (concat [show x ++ show y | (Signed x, Inferred y) <- [(Inferred 1.5, Signed "s")]])
  print (value (Number 4), value BoolTag)
  print [x | Twice x <- ["aa", "ab", "ccc"]]
