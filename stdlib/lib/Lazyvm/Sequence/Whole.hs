{-# LANGUAGE BangPatterns #-}
-- | Builds, maps and folds whole finger trees.
--
-- A tree whose shape is known beforehand is built on demand, so that reading one element of it takes
-- logarithmic time. Only large nodes are delayed: a small one costs less to build than its thunks would.
module Lazyvm.Sequence.Whole
  ( fromElements, tabulate, copies, cycles, fromRanges, range, elements, mapElements, mirror, traverseTree
  , foldForwards, foldBackwards
  ) where

import Control.Applicative (liftA2)
import Data.Bits (unsafeShiftR)
import Lazyvm.Sequence.FingerTree
import Lazyvm.Sequence.Position (leafAt)

-- Building

fromElements :: [a] -> Seq a
fromElements [] = Nil
fromElements [a] = Single (Leaf a)
fromElements (first : others) = go 1 Nil others
  where
    go !n !middle (a : b : c : rest@(_ : _)) = go (n + 3) (pushBack middle (Triple a b c)) rest
    go n middle rest = let !back = digit rest in Deep (n + weight back) (One 1 (Leaf first)) middle back
    digit [a] = One 1 (Leaf a)
    digit [a, b] = Two 2 (Leaf a) (Leaf b)
    digit [a, b, c] = opened (Triple a b c)
    digit _ = malformed

-- | A tree of some size, given the node of each width at each position. Widths are powers of three.
layOut :: (Int -> Int -> Node a) -> Int -> Seq a
layOut node = go 1 0
  where
    go !_ !_ 0 = Nil
    go width from 1 = Single (node width from)
    go width from count =
      Deep (count * width) (digit from front) (go (3 * width) (from + front * width) inner) (digit (from + (count - back) * width) back)
      where
        !inner = quot (count - 2) 3
        !back = quot (count - 3 * inner) 2
        !front = count - 3 * inner - back
        digit !at 1 = One width (node width at)
        digit at _ = Two (2 * width) (node width at) (node width (at + width))

-- | The elements at the positions below a length.
tabulate :: Int -> (Int -> a) -> Seq a
tabulate n f = layOut node n
  where
    node 1 !i = Leaf (f i)
    node 3 i = let { !j = i + 1; !k = i + 2 } in Triple (f i) (f j) (f k)
    node width i = thirds node width i
{-# INLINE tabulate #-}

thirds :: (Int -> Int -> Node a) -> Int -> Int -> Node a
thirds node width i = let !w = quot width 3 in Three width (node w i) (node w (i + w)) (node w (i + 2 * w))
{-# INLINE thirds #-}

-- | Shares one node at each depth, so it takes logarithmic time and space.
copies :: Int -> a -> Seq a
copies n x = copiesOf (Leaf x) n

copiesOf :: Node a -> Int -> Seq a
copiesOf = go
  where
    go !_ 0 = Nil
    go a 1 = Single a
    go a count = let !inner = quot (count - 2) 3; total = count * weight a; middle = go (three a a a) inner in
      case count - 3 * inner of
        2 -> let !digit = one a in Deep total digit middle digit
        3 -> Deep total (two a a) middle (one a)
        _ -> let !digit = two a a in Deep total digit middle digit

-- | Repeats a tree that is not empty. Its leaves become one node, whose copies make a middle tree.
cycles :: Int -> Seq a -> Seq a
cycles times t = raise depth (copiesOf (node depth 0 (size t)) times)
  where
    !depth = depthFor (size t)
    depthFor n = if n <= 1 then 0 else 1 + depthFor (quot (n - 1) 3 + 1) :: Int

    -- A node of depth d can hold from 2 ^ d to 3 ^ d leaves.
    node 0 !from !_ = leafAt from t
    node d from n
      | unsafeShiftR n (d - 1) >= 3 =
          let { !a = quot n 3; !b = quot (n - a) 2 }
          in Three n (node (d - 1) from a) (node (d - 1) (from + a) b) (node (d - 1) (from + a + b) (n - a - b))
      | otherwise = let !a = quot n 2 in Two n (node (d - 1) from a) (node (d - 1) (from + a) (n - a))

    -- Each step makes digits of the nodes at the two ends.
    raise 0 !middle = middle
    raise d middle@(Deep n _ _ _) =
      raise (d - 1) (Deep n (opened (frontNode middle)) (popBack (popFront middle)) (opened (backNode middle)))
    raise d (Single a) = raise (d - 1) (fromDigit (opened a))
    raise _ Nil = Nil

-- | A tree of some size, given the elements from any position on, and how many of them are wanted.
fromRanges :: Int -> (Int -> Int -> [a]) -> Seq a
fromRanges n from = layOut node n
  where
    node !width !i
      | width > 27 = thirds node width i
      | otherwise = case block width (from i width) of Block made _ -> made

-- | A node, and the elements that it has left over.
data Block a = Block !(Node a) [a]

block :: Int -> [a] -> Block a
block 1 (a : rest) = Block (Leaf a) rest
block 3 (a : b : c : rest) = Block (Triple a b c) rest
block width xs
  | width < 9 = malformed
  | otherwise = let !w = quot width 3 in case block w xs of
      Block a ys -> case block w ys of Block b zs -> case block w zs of Block c rest -> Block (Three width a b c) rest

-- Listing

-- | The elements from a position on, and no more than a count.
range :: Int -> Int -> Seq a -> [a]
range from count t = tree (negate from) t []
  where
    -- Positions are relative to the start of the range.
    tree !_ Nil rest = rest
    tree i (Single a) rest = node i a rest
    tree i (Deep n front middle back) rest =
      let { !start = i + weight front; !end = i + n - weight back; !later = node end back rest }
      in node i front $! if start >= count || end <= 0 then later else tree start middle later

    node !i a !rest
      | i >= count || end <= 0 = rest
      | i >= 0 && end <= count = prepend a rest
      | otherwise = case a of
          One _ p -> node i p rest
          Two _ p q -> node i p (node (i + weight p) q rest)
          Three _ p q r -> node i p (node (i + weight p) q (node (end - weight r) r rest))
          Four _ p q r s -> let !j = i + weight p in node i p (node j q (node (j + weight q) r (node (end - weight s) s rest)))
          _ -> node i (opened a) rest
      where end = i + weight a

-- | Lists a node at once, and does not evaluate what follows it.
prepend :: Node a -> [a] -> [a]
prepend (Leaf x) rest = x : rest
prepend (Triple x y z) rest = x : y : z : rest
prepend (One _ a) rest = prepend a rest
prepend (Two _ a b) rest = prepend a $! prepend b rest
prepend (Three _ a b c) rest = prepend a $! prepend b $! prepend c rest
prepend (Four _ a b c d) rest = prepend a $! prepend b $! prepend c $! prepend d rest

elements :: Seq a -> [a]
elements t = tree t []
  where
    tree Nil rest = rest
    tree (Single a) rest = node a rest
    tree (Deep _ front middle back) rest = node front (tree middle (node back rest))

    node (One _ a) rest = node a rest
    node (Two n a b) rest | n > 27 = node a (node b rest)
    node (Three n a b c) rest | n > 27 = node a (node b (node c rest))
    node (Four n a b c d) rest | n > 27 = node a (node b (node c (node d rest)))
    node a rest = prepend a rest

-- Mapping

-- | The function is also given each position.
mapElements :: (Int -> a -> b) -> Seq a -> Seq b
mapElements f whole = tree 0 whole
  where
    tree !_ Nil = Nil
    tree i (Single a) = Single (node i a)
    tree i (Deep n front middle back) =
      Deep n (node i front) (tree (i + weight front) middle) (node (i + n - weight back) back)

    node !i (Leaf x) = Leaf (f i x)
    node i (One n a) = One n (node i a)
    node i (Two 2 (Leaf x) (Leaf y)) = let !j = i + 1 in Two 2 (Leaf (f i x)) (Leaf (f j y))
    node i (Two n a b) = Two n (node i a) (node (i + n - weight b) b)
    node i (Triple x y z) = let { !j = i + 1; !k = i + 2 } in Triple (f i x) (f j y) (f k z)
    node i (Three n a b c) = Three n (node i a) (node (i + weight a) b) (node (i + n - weight c) c)
    node i (Four n a b c d) =
      Four n (node i a) (node (i + weight a) b) (node (i + weight a + weight b) c) (node (i + n - weight d) d)
{-# INLINE mapElements #-}

mirror :: Seq a -> Seq a
mirror Nil = Nil
mirror (Single a) = Single (mirrorNode a)
mirror (Deep n front middle back) = Deep n (mirrorNode back) (mirror middle) (mirrorNode front)

mirrorNode :: Node a -> Node a
mirrorNode (Two 2 a b) = Two 2 b a
mirrorNode (Triple x y z) = Triple z y x
mirrorNode (One n a) = One n (mirrorNode a)
mirrorNode (Two n a b) = Two n (mirrorNode b) (mirrorNode a)
mirrorNode (Three n a b c) = Three n (mirrorNode c) (mirrorNode b) (mirrorNode a)
mirrorNode (Four n a b c d) = Four n (mirrorNode d) (mirrorNode c) (mirrorNode b) (mirrorNode a)
mirrorNode leaf = leaf

traverseTree :: Applicative f => (Int -> a -> f b) -> Seq a -> f (Seq b)
traverseTree f whole = tree 0 whole
  where
    tree !_ Nil = pure Nil
    tree i (Single a) = Single <$> node i a
    tree i (Deep n front middle back) =
      liftA2 (Deep n) (node i front) (tree (i + weight front) middle) <*> node (i + n - weight back) back

    node !i (Leaf x) = Leaf <$> f i x
    node i (One n a) = One n <$> node i a
    node i (Two n a b) = liftA2 (Two n) (node i a) (node (i + weight a) b)
    node i (Triple x y z) = liftA2 Triple (f i x) (f (i + 1) y) <*> f (i + 2) z
    node i (Three n a b c) = liftA2 (Three n) (node i a) (node (i + weight a) b) <*> node (i + n - weight c) c
    node i (Four n a b c d) = liftA2 (Four n) (node i a) (node (i + weight a) b)
      <*> node (i + weight a + weight b) c <*> node (i + n - weight d) d
{-# INLINE traverseTree #-}

-- Folding

-- | Threads a value through the elements and their positions, from the first or from the last. The first
-- argument passes the value on: @($)@ makes a lazy fold, and @($!)@ a strict one.
foldForwards, foldBackwards :: ((b -> b) -> b -> b) -> (Int -> a -> b -> b) -> b -> Seq a -> b
foldForwards pass f start t = tree 0 t start
  where
    tree !_ Nil z = z
    tree i (Single a) z = node i a z
    tree i (Deep n front middle back) z =
      pass (node (i + n - weight back) back) (pass (tree (i + weight front) middle) (node i front z))

    node !i (Leaf x) z = f i x z
    node i (One _ a) z = node i a z
    node i (Two n a b) z = pass (node (i + n - weight b) b) (node i a z)
    node i (Triple a b c) z = pass (f (i + 2) c) (pass (f (i + 1) b) (f i a z))
    node i (Three n a b c) z = pass (node (i + n - weight c) c) (pass (node (i + weight a) b) (node i a z))
    node i (Four n a b c d) z = pass (node (i + n - weight d) d)
      (pass (node (i + weight a + weight b) c) (pass (node (i + weight a) b) (node i a z)))
foldBackwards pass f start t = tree 0 t start
  where
    tree !_ Nil z = z
    tree i (Single a) z = node i a z
    tree i (Deep n front middle back) z =
      pass (node i front) (pass (tree (i + weight front) middle) (node (i + n - weight back) back z))

    node !i (Leaf x) z = f i x z
    node i (One _ a) z = node i a z
    node i (Two n a b) z = pass (node i a) (node (i + n - weight b) b z)
    node i (Triple a b c) z = pass (f i a) (pass (f (i + 1) b) (f (i + 2) c z))
    node i (Three n a b c) z = pass (node i a) (pass (node (i + weight a) b) (node (i + n - weight c) c z))
    node i (Four n a b c d) z = pass (node i a)
      (pass (node (i + weight a) b) (pass (node (i + weight a + weight b) c) (node (i + n - weight d) d z)))
{-# INLINE foldForwards #-}
{-# INLINE foldBackwards #-}
