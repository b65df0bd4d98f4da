-- How little of its input each list function needs, and enumerations at the ends of their types.
import Data.List
import Data.Ord

main :: IO ()
main = do
  let partial = 1 : 2 : undefined :: [Int]
  print (take 2 partial, take 0 undefined :: [Int], fst (splitAt 2 partial), zip "ab" partial, zip "" undefined :: [(Char, ())])
  print (take 3 (inits partial), map (take 1) (take 2 (tails partial)), take 3 (intersperse 0 partial), take 3 (scanl (+) 0 partial))
  print (take 4 (subsequences partial), map (take 2) (take 2 (permutations partial)), take 1 (group partial), take 2 (nub partial))
  print (take 2 (head (lines ('a' : 'b' : undefined))), take 1 (words ("a b" ++ undefined)), take 2 (unwords ("ab" : undefined)))
  print (take 2 (fst (partition odd [1 ..])), take 2 (fst (unzip (zip [1 ..] [2 ..]))), take 2 (snd (mapAccumL (\a x -> (x, a)) 0 partial)))
  print (take 2 (dropWhileEnd even [1 ..]), isPrefixOf [1] partial, isInfixOf [2] partial, isSuffixOf [1 ..] [1], findIndex even partial)
  print (take 2 (transpose [[1 ..], [2 ..]]), head (scanr const 0 partial), foldr const 0 partial, length [undefined, undefined])
  print (sortBy (comparing fst) (zip [2, 1, 2, 2, 1, 0, 0] "abcdefg"), sortOn negate [1, 3, 2], permutations "abcd")
  print (maximumBy (comparing fst) (zip [1, 1] "ab"), minimumBy (comparing fst) (zip [1, 1] "ab"), nubBy (<) [2, 1, 3, 0])
  let top = maxBound :: Int
      bottom = minBound :: Int
  print ([top - 1 ..], [bottom + 1, bottom ..], [bottom, 0 ..], [top, bottom ..], [bottom, top .. 0], [top - 3, top - 1 ..])
  print (take 3 [1, 1 .. 1 :: Int], [1, 1 .. 0 :: Int], [5, 3 .. 6 :: Int], [5, 3 .. 0 :: Int], [10, 7 .. -3 :: Integer])
  print ([maxBound - 1 :: Word ..], [2, 1 :: Word ..], [0, 2 ^ 63 + 1 :: Word ..], ['\1114110' ..], ['e', 'c' .. 'a'], [GT, EQ ..], take 2 [(), () ..])
