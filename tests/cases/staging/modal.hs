{-# LANGUAGE Staging #-}
-- The examples of Davies and Pfenning's paper. Its unbox1 is a splice, and its unbox2 is two.
import Lazyvm.Code

-- The axioms of S4: K, T and 4.
distribute :: Code (a -> b) -> Code a -> Code b
distribute f x = [|| $$f $$x ||]

reflexive :: Code a -> a
reflexive = run

transitive :: Code a -> Code (Code a)
transitive x = [|| [|| $$($$(lift x)) ||] ||]

data Nat = Z | S Nat deriving Show

liftNat :: Nat -> Code Nat
liftNat Z = [|| Z ||]
liftNat (S n) = [|| S $$(liftNat n) ||]

plus, times :: Nat -> Nat -> Nat
plus Z n = n
plus (S m) n = S (plus m n)
times Z _ = Z
times (S m) n = plus n (times m n)

power :: Nat -> Code (Nat -> Nat)
power Z = [|| \_ -> S Z ||]
power (S m) = [|| \x -> times x ($$(power m) x) ||]

element :: Int -> Code ([Int] -> Int)
element 1 = [|| head ||]
element n = [|| $$(element (n - 1)) . tail ||]

-- It leaves out the product, and so the other element, where the first factor is zero.
times' :: Code (Int -> Code (Int -> Int))
times' = [|| \m -> if m == 0 then [|| \_ -> 0 ||] else [|| \n -> n * $$(lift m) ||] ||]

iprod :: Int -> Code ([Int] -> Code ([Int] -> Int))
iprod 0 = [|| \_ -> [|| \_ -> 0 ||] ||]
iprod n = [|| \v -> [|| \w ->
  $$($$times' ($$(element n) v)) ($$($$(lift (element n))) w) + $$($$(iprod (n - 1)) v) w ||] ||]

data Regex = Empty | Only Char | Regex :> Regex | Regex :| Regex | Star Regex

-- It takes the code for what must match the rest.
matcher :: Regex -> Code (String -> Bool) -> Code (String -> Bool)
matcher Empty rest = rest
matcher (Only c) rest = [|| \s -> case s of { x : xs -> x == $$(lift c) && $$rest xs; [] -> False } ||]
matcher (a :> b) rest = matcher a (matcher b rest)
matcher (a :| b) rest = [|| \s -> $$(matcher a rest) s || $$(matcher b rest) s ||]
matcher (Star a) rest = loop
  where loop = [|| \s -> $$rest s || $$(matcher a loop) s ||]

ackermann :: Int -> Code (Int -> Int)
ackermann 0 = [|| (+ 1) ||]
ackermann m = [|| let inner n = $$below (if n == 0 then 1 else inner (n - 1)) in inner ||]
  where below = ackermann (m - 1)

main :: IO ()
main = do
  print (run (distribute [|| length ||] [|| "four" ||]), reflexive [|| 'T' ||], run (run (transitive [|| 4 ||])))
  print (run (liftNat (S (S Z))), run (power (S (S Z))) (S (S Z)))
  let ofThree = run (iprod 3)
  print (run (ofThree [7, 0, 9]) [1, undefined, 3], run (ofThree [7, 8, 0]) [1, 2, undefined])
  let matches = run (matcher (Only 'a' :> Star (Only 'b' :| (Only 'c' :> Only 'd')) :> (Empty :| Only 'e')) [|| null ||])
  print (map matches ["a", "abcdbe", "ac", "", "abee", 'a' : concat (replicate 5000 "bcd")])
  print [run (ackermann m) 5 | m <- [0 .. 3]]
