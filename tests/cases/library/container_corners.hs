-- Containers: error messages, which of two equal keys survives, and what is evaluated.
import Control.DeepSeq
import Control.Exception
import Control.Monad.Fix
import Data.Containers.ListUtils
import Data.Functor.Classes
import Data.Functor.Identity
import qualified Data.IntMap as IntMap
import qualified Data.IntMap.Strict as StrictIntMap
import qualified Data.IntSet as IntSet
import qualified Data.Map as Map
import qualified Data.Map.Merge.Lazy as Merge
import qualified Data.Map.Merge.Strict as StrictMerge
import qualified Data.Map.Strict as StrictMap
import qualified Data.Sequence as Seq
import qualified Data.Set as Set
import Data.Tree

-- | Keys that are all equal, yet can be told apart.
newtype Tag = Tag Int deriving Show
instance Eq Tag where _ == _ = True
instance Ord Tag where compare _ _ = EQ

attempt :: Show a => a -> IO ()
attempt x = try (evaluate (force (show x))) >>= putStrLn . either (\(ErrorCall message) -> "! " ++ message) id

-- | Prints L for each value that evaluates without reaching a bottom, and S for the others.
strictness :: [a] -> IO ()
strictness xs = mapM (try . evaluate) xs >>= putStrLn . map (either (\(ErrorCall _) -> 'S') (const 'L'))

failures :: IO ()
failures = do
  let m = Map.empty :: Map.Map Int Int
      s = Set.empty :: Set.Set Int
      im = IntMap.empty :: IntMap.IntMap Int
      q = Seq.empty :: Seq.Seq Int
  mapM_ attempt [m Map.! 1, Map.findIndex 1 m, maximum m, minimum im, im IntMap.! 3, Seq.index q (-3), foldr1 (+) q]
  mapM_ attempt [Map.findMin m, Map.findMax m, Map.elemAt 1 m, fst (Map.deleteFindMin m), IntMap.findMax im, fst (IntMap.deleteFindMin im)]
  mapM_ attempt [Map.deleteAt 1 m, Map.updateAt (\_ _ -> Nothing) 0 m, snd (Map.deleteFindMax m), Map.updateMin Just m]
  mapM_ attempt [Set.findMin s, maximum s, Set.findIndex 1 s, Set.elemAt 0 s, fst (Set.deleteFindMax s), IntSet.findMin IntSet.empty]
  mapM_ attempt [Seq.replicate (-1) 0, Seq.iterateN (-1) id 1, Seq.fromFunction (-1) id, Seq.cycleTaking 3 q, Seq.scanl1 (+) q]
  attempt (Seq.chunksOf 0 (Seq.singleton 'a'))

survivors :: IO ()
survivors = do
  let one n = Map.singleton (Tag n) n
      entries = [(Tag n, n) | n <- [1, 2, 3]]
      set = Set.singleton . Tag
  mapM_ print
    [ Map.insert (Tag 2) 2 (one 1), Map.insertWith (-) (Tag 2) 5 (one 1), Map.adjust (+ 1) (Tag 2) (one 1)
    , Map.alter id (Tag 2) (one 1), runIdentity (Map.alterF pure (Tag 2) (one 1)), one 1 <> one 2
    , Map.unionWith (-) (one 1) (one 2), Map.intersectionWith (-) (one 1) (one 2), Map.restrictKeys (one 1) (set 2)
    , Map.fromList entries, Map.fromAscList entries, Map.fromDescListWith (-) entries, Map.fromListWith (-) entries ]
  print [Set.insert (Tag 2) (set 1), Set.fromList [Tag 1, Tag 2], Set.fromAscList [Tag 1, Tag 2], set 1 <> set 2, Set.intersection (set 1) (set 2)]
  print (Map.updateLookupWithKey (\_ x -> Just (x + 1)) 'a' (Map.singleton 'a' 1))
  print (IntMap.updateLookupWithKey (\_ x -> Just (x + 1)) 1 (IntMap.singleton 1 1))

laziness :: IO ()
laziness = do
  let bottom = error "bottom" :: Int
      m = Map.fromList [(1, 1), (2, 2 :: Int)]
      im = IntMap.fromList [(1, 1), (2, 2 :: Int)]
      spoil _ _ = bottom
  strictness
    [ Map.insert 3 bottom m, Map.insertWith spoil 1 0 m, Map.adjust (const bottom) 1 m, Map.map (const bottom) m
    , Map.unionWith spoil m m, Map.fromList [(1, bottom)], Map.mapMaybe (const (Just bottom)) m, Map.insert bottom 1 Map.empty
    , Merge.merge (Merge.mapMissing spoil) Merge.dropMissing (Merge.zipWithMatched (const spoil)) m m ]
  strictness
    [ StrictMap.insert 3 bottom m, StrictMap.insertWith spoil 1 0 m, StrictMap.insertWith (\_ old -> old) 1 bottom m
    , StrictMap.adjust (const bottom) 1 m, StrictMap.map (const bottom) m, fmap (const bottom) m, StrictMap.unionWith spoil m m
    , StrictMap.fromList [(1, bottom)], StrictMap.alter (const (Just bottom)) 5 m, StrictMap.intersectionWith spoil m m
    , StrictMap.fromDistinctAscList [(1, bottom)], snd (StrictMap.mapAccum (\s _ -> (s, bottom)) () m)
    , StrictMap.unionWith (+) (Map.singleton 7 bottom) m, StrictMap.differenceWith (\_ _ -> Nothing) (Map.singleton 7 bottom) m
    , Merge.merge (StrictMerge.mapMissing spoil) Merge.dropMissing (StrictMerge.zipWithMatched (const spoil)) m m ]
  strictness [IntMap.insert 3 bottom im, IntMap.map (const bottom) im, IntMap.unionWith spoil im im, IntMap.fromAscList [(1, bottom)]]
  strictness
    [ StrictIntMap.insert 3 bottom im, StrictIntMap.insertWith spoil 1 0 im, StrictIntMap.adjust (const bottom) 9 im
    , StrictIntMap.map (const bottom) im, StrictIntMap.unionWith spoil im im, StrictIntMap.fromAscList [(1, bottom)]
    , StrictIntMap.fromSet (const bottom) (IntSet.singleton 1) ]
  strictness [Seq.fromList [bottom], Seq.adjust (const bottom) 0 (pure 1), Seq.adjust' (const bottom) 0 (pure 1), force (pure bottom)]
  strictness [rnf (Map.singleton 1 [bottom] `asTypeOf` fmap pure m), rnf (Just ('a', [Left bottom, Right ()])), rnf (const bottom), rwhnf [bottom]]
  print (take 4 (nubOrdOn (`div` 3) [0 :: Int ..]), nubInt [3, 1, 3, -1, 1])
  print (Seq.index (Seq.replicate (10 ^ 15) 'x' Seq.|> 'y') (10 ^ 15), length (Seq.cycleTaking (10 ^ 12) (Seq.fromList "abc")))

-- | Goes through text and back with the classes of Data.Functor.Classes.
lifted :: (Ord1 f, Read1 f, Show1 f) => f Int -> IO ()
lifted x = print (text, [(eq1 x y, compare1 x y) | (y, "") <- readsPrec1 11 text])
  where text = showsPrec1 11 x ""

main :: IO ()
main = do
  failures
  survivors
  laziness
  lifted (Map.singleton 'a' (-1)) >> lifted (IntMap.singleton 1 2) >> lifted (Seq.fromList [1, 2]) >> lifted (Node (-1) [pure 2])
  print (take 2 <$> mfix (\xs -> Seq.fromList [1 : xs, 2 : xs]), flatten (take 2 <$> mfix (\xs -> Node (1 : xs) [pure (2 : xs)])))
  mapM_ (\(hanging, wide) -> putStr (Set.showTreeWith hanging wide (foldr Set.insert Set.empty "dcfbae"))) ((,) <$> [True, False] <*> [True, False])
