-- The properties that Set and IntSet share. The model of a set is its sorted list of elements.
-- The including file imports the set as S, and defines `Keys` and `wellFormed`.

is :: Keys -> [Int] -> Bool
s `is` model = wellFormed s && S.toList s == model && S.size s == length model

are :: (Keys, Keys) -> ([Int], [Int]) -> Bool
(s, t) `are` (m, n) = s `is` m && t `is` n

modelOf :: [Int] -> [Int]
modelOf = map head . group . sort

sharedProperties :: Int -> [(String, Bool)]
sharedProperties seed =
  [ ("fromList", s `is` m && S.fromAscList (sort xs) `is` m && S.fromDistinctAscList m `is` m)
  , ("member", each $ \k -> S.member k s == elem k m)
  , ("neighbours", each $ \k ->
      map (\f -> f k s) [S.lookupLT, S.lookupLE, S.lookupGT, S.lookupGE]
        == [find (< k) (reverse m), find (<= k) (reverse m), find (> k) m, find (>= k) m])
  , ("insert", each $ \k -> S.insert k s `is` modelOf (k : m))
  , ("delete", and (zipWith is (scanl (flip S.delete) s (ys ++ xs)) (scanl (flip delete) m (ys ++ xs))))
  , ("alterF", each $ \k -> S.alterF (\present -> [not present, present]) k s == [if elem k m then S.delete k s else S.insert k s, s])
  , ("union", S.union s t `is` modelOf (m ++ n) && S.unions [t, s, t] == s <> t)
  , ("intersection", S.intersection s t `is` intersect m n)
  , ("difference", (s S.\\ t) `is` (m \\ n))
  , ("disjoint", S.disjoint s t == null (intersect m n) && S.disjoint (s S.\\ t) t)
  , ("isSubsetOf", S.isSubsetOf s t == all (`elem` n) m && S.isProperSubsetOf s (s <> t) == any (`notElem` m) n)
  , ("filter", S.filter even s `is` filter even m && S.partition (> 5) s `are` partition (> 5) m)
  , ("split", each $ \k -> let (l, found, r) = S.splitMember k s in found == elem k m && (l, r) `are` (filter (< k) m, filter (> k) m))
  , ("splitRoot", concatMap S.toList (S.splitRoot s) == m)
  , ("views", unfoldr S.minView s == m && unfoldr S.maxView s == reverse m)
  , ("deleteMin", and [and (zipWith is (iterate f s) models) | (f, models) <- [(S.deleteMin, tails m), (S.deleteMax, reverse (inits m))]])
  , ("folds", all (== m) [S.foldr (:) [] s, S.foldr' (:) [] s, reverse (S.foldl' (flip (:)) [] s), reverse (S.toDescList s)])
  , ("map", S.map (`div` 3) s `is` modelOf (map (`div` 3) m))
  , ("instances", (compare s t, s == t) == (compare m n, m == n) && s == S.fromList (reverse m) && read (show [s, t]) == [s, t])
  ]
  where
    (xs, ys) = (someKeys seed 1, someKeys seed 2)
    (s, t) = (S.fromList xs, S.fromList ys)
    (m, n) = (modelOf xs, modelOf ys)
    each check = all check (take 3 xs ++ take 5 ys)
