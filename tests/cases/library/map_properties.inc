-- The properties that Map and IntMap share. The model of a map is its sorted list of entries.
-- The including file imports the map as M and its set as S, and defines `Table` and `wellFormed`.

type Model = [(Int, Int)]

is :: Table -> Model -> Bool
t `is` model = wellFormed t && M.toList t == model && M.size t == length model

are :: (Table, Table) -> (Model, Model) -> Bool
(t, u) `are` (m, n) = t `is` m && u `is` n

-- | Later entries go on the left of the function.
modelWith :: (Int -> Int -> Int) -> [(Int, Int)] -> Model
modelWith f entries = map (foldl1 (\(_, old) (k, new) -> (k, f new old))) (groupBy sameKey (sortOn fst entries))
  where sameKey a b = fst a == fst b

alterModel :: (Maybe Int -> Maybe Int) -> Int -> Model -> Model
alterModel f k m = filter ((< k) . fst) m ++ [(k, x) | Just x <- [f (lookup k m)]] ++ filter ((> k) . fst) m

mergeModel :: (Int -> Maybe Int -> Maybe Int -> Maybe Int) -> Model -> Model -> Model
mergeModel f m n = [(k, z) | k <- sort (map fst m `union` map fst n), Just z <- [f k (lookup k m) (lookup k n)]]

entriesFor :: Int -> Int -> [(Int, Int)]
entriesFor seed stream = zip (someKeys seed stream) (map (`mod` 100) (randoms (seed + stream)))

halve :: Int -> Maybe Int
halve x = if even x then Just (div x 2) else Nothing

sharedProperties :: Int -> [(String, Bool)]
sharedProperties seed =
  [ ("fromList", t `is` m && M.fromListWith (-) xs `is` modelWith (-) xs && M.fromList (m ++ ys) `is` modelWith const (m ++ ys))
  , ("fromAscList", M.fromAscListWith (-) (sortOn fst xs) `is` modelWith (-) xs && M.fromDistinctAscList m `is` m)
  , ("lookup", each $ \k -> (t M.!? k, M.member k t, M.findWithDefault 7 k t) == (lookup k m, k `elem` map fst m, fromMaybe 7 (lookup k m)))
  , ("neighbours", each $ \k ->
      map (\f -> f k t) [M.lookupLT, M.lookupLE, M.lookupGT, M.lookupGE]
        == [nearest (< k) (reverse m), nearest (<= k) (reverse m), nearest (> k) m, nearest (>= k) m])
  , ("insert", each $ \k -> M.insert k 5 t `is` alterModel (const (Just 5)) k m)
  , ("insertWith", each $ \k -> M.insertWith (-) k 5 t `is` alterModel (Just . maybe 5 (5 -)) k m)
  , ("delete", and (zipWith is (scanl (flip M.delete) t (map fst xs)) (scanl (\l k -> filter ((/= k) . fst) l) m (map fst xs))))
  , ("adjust", each $ \k -> M.adjustWithKey (+) k t `is` alterModel (fmap (k +)) k m)
  , ("update", each $ \k -> M.update halve k t `is` alterModel (>>= halve) k m)
  , ("alter", each $ \k -> all (`is` alterModel toggle k m) (M.alter toggle k t : M.alterF (pure . toggle) k t))
  , ("union", M.union t u `is` modelWith const (n ++ m) && M.unionWith (-) t u `is` modelWith (-) (n ++ m))
  , ("intersection", M.intersection t u `is` shared && M.intersectionWith (-) t u `is` mergeModel (\_ -> liftA2 (-)) m n)
  , ("difference", (t M.\\ u) `is` own && M.differenceWith (\x y -> halve (x + y)) t u `is` mergeModel (\_ x y -> maybe x (\b -> x >>= halve . (+ b)) y) m n)
  , ("restrictKeys", (M.restrictKeys t (M.keysSet u), M.withoutKeys t (S.fromList (map fst ys))) `are` (shared, own))
  , ("fromSet", M.fromSet negate (M.keysSet t) `is` [(k, negate k) | (k, _) <- m])
  , ("disjoint", M.disjoint t u == null shared && M.disjoint (t M.\\ u) u)
  , ("isSubmapOf", M.isSubmapOf t u == all (`elem` n) m && M.isProperSubmapOf (t M.\\ u) t == not (null shared))
  , ("mergeWithKey", M.mergeWithKey (\_ x y -> halve (x - y)) (M.map negate) (M.mapMaybe halve) t u `is` merged)
  , ("merge", merge (mapMissing (const negate)) (mapMaybeMissing (const halve)) (zipWithMaybeMatched (\_ x y -> halve (x - y))) t u `is` merged)
  , ("merge shortcuts", merge preserveMissing dropMissing (zipWithMaybeMatched (\_ _ _ -> Nothing)) t u `is` own)
  , ("mergeA order", fst (mergeA (traverseMissing note) (traverseMissing note) (zipWithAMatched (\k _ -> note k)) t u) == M.keys (t <> u))
  , ("filter", M.filter even t `is` filter (even . snd) m && M.partitionWithKey (\k _ -> odd k) t `are` partition (odd . fst) m)
  , ("mapEither", M.mapEither (\x -> maybe (Left x) Right (halve x)) t `are` (filter (odd . snd) m, mapMaybe (traverse halve) m))
  , ("split", each $ \k -> let (l, x, r) = M.splitLookup k t in x == lookup k m && (l, r) `are` (filter ((< k) . fst) m, filter ((> k) . fst) m))
  , ("splitRoot", concatMap M.toList (M.splitRoot t) == m)
  , ("views", unfoldr M.minViewWithKey t == m && unfoldr M.maxView t == reverse (map snd m))
  , ("deleteMin", and [and (zipWith is (iterate f t) models) | (f, models) <- [(M.deleteMin, tails m), (M.deleteMax, reverse (inits m))]])
  , ("folds", and [M.foldrWithKey' (\k x r -> (k, x) : r) [] t == m, M.foldl' (flip (:)) [] t == map snd (M.toDescList t), M.foldMapWithKey (\k x -> [(k, x)]) t == m])
  , ("traverse", M.traverseWithKey note t == (map fst m, t) && traverse (\x -> ([x], x)) t == (map snd m, t))
  , ("mapAccum", fmap M.elems (M.mapAccum step 0 t) == mapAccumL step 0 (map snd m) && fmap M.elems (M.mapAccumRWithKey (\s _ -> step s) 0 t) == mapAccumR step 0 (map snd m))
  , ("mapKeys", M.mapKeysWith (-) (`mod` 7) t `is` modelWith (-) [(k `mod` 7, x) | (k, x) <- m] && M.mapKeys complement t `is` reverse [(complement k, x) | (k, x) <- m])
  , ("compose", M.compose t u `is` mapMaybe (traverse (`lookup` m)) n)
  , ("instances", (compare t u, t == u) == (compare m n, m == n) && t == M.fromList (reverse m) && read (show (Just t)) == Just t)
  ]
  where
    (xs, ys) = (entriesFor seed 1, entriesFor seed 2)
    (t, u) = (M.fromList xs, M.fromList ys)
    (m, n) = (modelWith const xs, modelWith const ys)
    (shared, own) = partition ((`elem` map fst n) . fst) m
    each check = all check (map fst (take 2 xs ++ take 3 ys))
    nearest test = find (test . fst)
    toggle = maybe (Just 1) halve
    note k x = ([k], x)
    step s x = (s * 3 + x, s)
    merged = mergeModel both m n
    both _ (Just x) (Just y) = halve (x - y)
    both _ x y = fmap negate x <|> (y >>= halve)
