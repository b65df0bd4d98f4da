{-# LANGUAGE CPP #-}
-- Data.Sequence against a list model. A random history of operations gives each tree its shape.
import Data.Foldable
import Data.List
import Data.Sequence (Seq (..), (<|), (><), (|>))
import qualified Data.Sequence as Q
import Lazyvm.Sequence.FingerTree (validTree)

#include "properties.inc"

is :: Seq Int -> [Int] -> Bool
s `is` model = validTree s && toList s == model && length s == length model

are :: (Seq Int, Seq Int) -> ([Int], [Int]) -> Bool
(s, t) `are` (m, n) = s `is` m && t `is` n

history :: Int -> [(Seq Int, [Int])]
history seed = scanl step (Empty, []) (take 30 (randoms seed))
  where
    step (s, m) r = let { x = div r 8 `mod` 100; run = [x .. x + x `mod` 23] } in case r `mod` 8 of
      0 -> (s >< Q.fromList run, m ++ run)
      1 -> (foldr (<|) s run, run ++ m)
      2 -> (Q.drop (x `mod` 9) s, drop (x `mod` 9) m)
      3 -> (Q.drop x s >< Q.take x s, drop x m ++ take x m)
      4 | _ :<| rest <- s -> (rest, tail m)
      5 | rest :|> _ <- s -> (rest, init m)
      6 -> (x :<| s, x : m)
      _ -> (s |> x, m ++ [x])

properties :: Int -> [(String, Bool)]
properties seed =
  [ ("history", all (uncurry is) (history seed))
  , ("append", (s >< t) `is` (m ++ n))
  , ("index", map (s Q.!?) [-1 .. length m] == [Nothing] ++ map Just m ++ [Nothing])
  , ("update", foldl' (\q i -> Q.adjust' (+ i) i q) s [-1 .. length m] `is` zipWith (+) [0 ..] m)
  , ("splitAt", each $ \i -> Q.splitAt i s `are` splitAt i m && (Q.take i s, Q.drop i s) `are` splitAt i m)
  , ("insertAt", each $ \i -> Q.insertAt i 7 s `is` (take i m ++ 7 : drop i m))
  , ("repeated insertAt", let places = zipWith mod (take 60 (randoms seed)) [1 ..] in
      foldl' (\q i -> Q.insertAt i i q) Empty places `is` foldl' (\l i -> take i l ++ i : drop i l) [] places)
  , ("deleteAt", each $ \i -> Q.deleteAt i s `is` [x | (j, x) <- zip [0 ..] m, j /= i])
  , ("repeated deleteAt", let
      step (q, l) r = let i = r `mod` length l in (Q.deleteAt i q, take i l ++ drop (i + 1) l)
      shrinks rs = all (uncurry is) (scanl step (s, m) (take (length m) rs))
      in all shrinks [randoms seed, repeat 1, repeat (-2)])
  , ("views", unfoldr first s == m && unfoldr final s == reverse m)
  , ("reverse", Q.reverse s `is` reverse m)
  , ("replicate", and [Q.replicate k 1 `is` replicate k 1 && Q.fromFunction k negate `is` take k [0, -1 ..] | k <- [seed - 1, seed * 11]])
  , ("cycleTaking", Q.cycleTaking (seed * 9) (0 <| Q.take 9 s) `is` take (seed * 9) (cycle (0 : take 9 m)))
  , ("long cycles", and [Q.cycleTaking k (0 <| Q.take j s) `is` take k (cycle (0 : take j m)) | j <- [seed - 1, seed + 8, 27 + seed], k <- [3 * j, 7 * j + 3, 300]])
  , ("tails", map toList (toList (Q.tails few >< Q.inits few)) == tails (take 12 m) ++ inits (take 12 m))
  , ("chunksOf", let chunks = Q.chunksOf seed s in fold chunks `is` m && all ((== seed) . length) (Q.drop 1 (Q.reverse chunks)))
  , ("search", Q.findIndicesR even s == reverse (findIndices even m) && Q.elemIndexL 50 s == elemIndex 50 m)
  , ("span", Q.spanl (< 80) s `are` span (< 80) m && Q.dropWhileR (< 80) s `is` dropWhileEnd (< 80) m)
  , ("partition", Q.partition even s `are` partition even m && Q.filter odd s `is` filter odd m)
  , ("with index", Q.mapWithIndex (-) s `is` zipWith (-) [0 ..] m && Q.foldrWithIndex (\i x r -> (i, x) : r) [] s == zip [0 ..] m)
  , ("folds", all (== m) [foldr' (:) [] s, reverse (foldl (flip (:)) [] s), reverse (foldl' (flip (:)) [] s), fst (traverse (\x -> ([x], x)) s)])
  , ("scans", Q.scanl (-) 0 s `is` scanl (-) 0 m && Q.scanr (-) 0 s `is` scanr (-) 0 m)
  , ("sortOn", Q.sortOn (`mod` 5) s `is` sortOn (`mod` 5) m)
  , ("zip", Q.unzip (Q.zip s t) `are` unzip (zip m n))
  , ("intersperse", Q.intersperse 0 s `is` intersperse 0 m)
  , ("long tails", map length (toList (Q.tails s >< Q.inits s)) == map length (tails m ++ inits m))
  , ("monad", ((-) <$> few <*> few) `is` ((-) <$> take 12 m <*> take 12 m) && ((-) <$> Q.take 3 t <*> s) `is` ((-) <$> take 3 n <*> m) && (few *> few) `is` (take 12 m *> take 12 m))
  , ("instances", (compare s t, s == t) == (compare m n, m == n) && read (show (Q.viewl few)) == Q.viewl few)
  ]
  where
    (s, m) = last (history seed)
    (t, n) = history (-seed) !! (seed * 5 `mod` 31)
    few = Q.take 12 s
    each check = all check (-1 : length m : map (`mod` (length m + 1)) (take 5 (randoms seed)))
    first q = case q of { x :<| rest -> Just (x, rest); Empty -> Nothing }
    final q = case q of { rest :|> x -> Just (x, rest); Empty -> Nothing }

main :: IO ()
main = report 5 properties
