{-# LANGUAGE BangPatterns #-}
-- | The operations at one position of a finger tree, which must lie inside it. Each walks one path.
module Lazyvm.Sequence.Position (leafAt, replaceAt, insertLeaf, deleteLeaf, before, after) where

import Lazyvm.Sequence.FingerTree

-- Reading and replacing

-- | The leaf at a position.
leafAt :: Int -> Seq a -> Node a
leafAt !i (Deep n front middle back)
  | i < weight front = leafIn i front
  | i >= start = leafIn (i - start) back
  | otherwise = leafAt (i - weight front) middle
  where start = n - weight back
leafAt i t = leafIn i (frontNode t)

leafIn :: Int -> Node a -> Node a
leafIn !i node = case node of
  Leaf _ -> node
  Triple x y z -> if i == 0 then Leaf x else if i == 1 then Leaf y else Leaf z
  One _ a -> leafIn i a
  Two _ a b -> try i a (\j -> leafIn j b)
  Three _ a b c -> try i a (\j -> try j b (\k -> leafIn k c))
  Four _ a b c d -> try i a (\j -> try j b (\k -> try k c (\l -> leafIn l d)))
  where
    try j child next = let !w = weight child in if j < w then leafIn j child else next (j - w)
    {-# INLINE try #-}

-- | Replaces the leaf at a position with another leaf.
replaceAt :: (a -> Node a) -> Int -> Seq a -> Seq a
replaceAt f !i (Deep n front middle back)
  | i < weight front = Deep n (replaceIn f i front) middle back
  | i >= start = Deep n front middle (replaceIn f (i - start) back)
  | otherwise = let !middle' = replaceAt f (i - weight front) middle in Deep n front middle' back
  where start = n - weight back
replaceAt f i t = Single (replaceIn f i (frontNode t))

replaceIn :: (a -> Node a) -> Int -> Node a -> Node a
replaceIn f !i node = case node of
  Leaf x -> f x
  Triple x y z
    | i == 0 -> element (f x) (\new -> Triple new y z)
    | i == 1 -> element (f y) (\new -> Triple x new z)
    | otherwise -> element (f z) (Triple x y)
  One n a -> One n $! replaceIn f i a
  Two n a b
    | i < weight a -> let !a' = replaceIn f i a in Two n a' b
    | otherwise -> Two n a $! replaceIn f (i - weight a) b
  Three n a b c
    | i < weight a -> let !a' = replaceIn f i a in Three n a' b c
    | i < n - weight c -> let !b' = replaceIn f (i - weight a) b in Three n a b' c
    | otherwise -> Three n a b $! replaceIn f (i - n + weight c) c
  Four n a b c d
    | i < weight a -> let !a' = replaceIn f i a in Four n a' b c d
    | i < half -> let !b' = replaceIn f (i - weight a) b in Four n a b' c d
    | i < n - weight d -> let !c' = replaceIn f (i - half) c in Four n a b c' d
    | otherwise -> Four n a b c $! replaceIn f (i - n + weight d) d
    where half = weight a + weight b

-- Inserting

-- | Puts a leaf in front of the one at a position. A full digit first gives half its nodes to the middle.
insertLeaf :: Node a -> Int -> Seq a -> Seq a
insertLeaf x !i (Deep n front middle back)
  | i < weight front = case front of
      Four _ a b c d -> let !more = pushFront (two c d) middle in insertLeaf x i (Deep n (two a b) more back)
      _ -> Deep (n + 1) (insertIn x i front) middle back
  | i >= start = case back of
      Four _ a b c d -> let !more = pushBack middle (two a b) in insertLeaf x i (Deep n front more (two c d))
      _ -> Deep (n + 1) front middle (insertIn x (i - start) back)
  | otherwise = let !middle' = insertLeaf x (i - weight front) middle in Deep (n + 1) front middle' back
  where start = n - weight back
insertLeaf x i t = fromDigit (insertIn x i (one (frontNode t)))

-- | Takes a node of one to three children, and may give it one more. Its parent splits a node of four.
insertIn :: Node a -> Int -> Node a -> Node a
insertIn x !i node = case node of
  Triple {} -> insertIn x i (opened node)
  One n a -> grown x i a (One (n + 1)) (Two (n + 1))
  Two n a b
    | i < weight a -> grown x i a (\p -> Two (n + 1) p b) (\p q -> Three (n + 1) p q b)
    | otherwise -> grown x (i - weight a) b (Two (n + 1) a) (Three (n + 1) a)
  Three n a b c
    | i < weight a -> grown x i a (\p -> Three (n + 1) p b c) (\p q -> Four (n + 1) p q b c)
    | i < n - weight c -> grown x (i - weight a) b (\p -> Three (n + 1) a p c) (\p q -> Four (n + 1) a p q c)
    | otherwise -> grown x (i - n + weight c) c (Three (n + 1) a b) (Four (n + 1) a b)
  _ -> malformed

-- | Inserts into a child, and goes on with the one or two nodes that replace it.
grown :: Node a -> Int -> Node a -> (Node a -> Node a) -> (Node a -> Node a -> Node a) -> Node a
grown x _ child@(Leaf _) _ halves = halves x child
grown x i child whole halves = case insertIn x i child of
  Four _ a b c d -> let { !p = two a b; !q = two c d } in halves p q
  larger -> whole larger
{-# INLINE grown #-}

-- Deleting

-- | In a middle tree, this may leave a single node of one child, which the tree around it takes in.
deleteLeaf :: Int -> Seq a -> Seq a
deleteLeaf !i t@(Deep n front middle back)
  | i < weight front = case front of
      One _ (Leaf _) -> popFront t
      One m a -> case deleteIn i a of
        One _ orphan -> let !rest = popFront t in pushAllFront (onto (joinLeft orphan (frontNode rest)) End) (popFront rest)
        a' -> Deep (n - 1) (One (m - 1) a') middle back
      _ -> Deep (n - 1) (deleteIn i front) middle back
  | i >= start = case back of
      One _ (Leaf _) -> popBack t
      One m a -> case deleteIn (i - start) a of
        One _ orphan -> let !rest = popBack t in pushAllBack (popBack rest) (onto (joinRight (backNode rest) orphan) End)
        a' -> Deep (n - 1) front middle (One (m - 1) a')
      _ -> Deep (n - 1) front middle (deleteIn (i - start) back)
  | otherwise = case deleteLeaf (i - weight front) middle of
      Single (One _ orphan) -> pushAllFront (onto front (Next orphan End)) (fromDigit back)
      middle' -> Deep (n - 1) front middle' back
  where start = n - weight back
deleteLeaf _ (Single (Leaf _)) = Nil
deleteLeaf i t = Single (deleteIn i (frontNode t))

-- | Takes a node of two to four children, and may leave it one fewer. Its parent merges a node of one with a sibling.
deleteIn :: Int -> Node a -> Node a
deleteIn !i node = case node of
  Triple {} -> deleteIn i (opened node)
  Two n a b
    | i < weight a -> inLeft i a b (One (n - 1)) (Two (n - 1))
    | otherwise -> inRight (i - weight a) a b (One (n - 1)) (Two (n - 1))
  Three n a b c
    | i < weight a -> inLeft i a b (\p -> Two (n - 1) p c) (\p q -> Three (n - 1) p q c)
    | i < n - weight c -> inLeft (i - weight a) b c (Two (n - 1) a) (Three (n - 1) a)
    | otherwise -> inRight (i - n + weight c) b c (Two (n - 1) a) (Three (n - 1) a)
  Four n a b c d
    | i < weight a -> inLeft i a b (\p -> Three (n - 1) p c d) (\p q -> Four (n - 1) p q c d)
    | i < half -> inRight (i - weight a) a b (\p -> Three (n - 1) p c d) (\p q -> Four (n - 1) p q c d)
    | i < n - weight d -> inLeft (i - half) c d (Three (n - 1) a b) (Four (n - 1) a b)
    | otherwise -> inRight (i - n + weight d) c d (Three (n - 1) a b) (Four (n - 1) a b)
    where half = weight a + weight b
  _ -> malformed

-- | Deletes from one of two siblings, and goes on with the one or two nodes that replace both.
inLeft, inRight :: Int -> Node a -> Node a -> (Node a -> Node a) -> (Node a -> Node a -> Node a) -> Node a
inLeft _ (Leaf _) b merged _ = merged b
inLeft i a b merged both = case deleteIn i a of
  One _ orphan -> withChildren (joinLeft orphan b) merged both
  a' -> both a' b
inRight _ a (Leaf _) merged _ = merged a
inRight i a b merged both = case deleteIn i b of
  One _ orphan -> withChildren (joinRight a orphan) merged both
  b' -> both a b'
{-# INLINE inLeft #-}
{-# INLINE inRight #-}

withChildren :: Digit a -> (Node a -> r) -> (Node a -> Node a -> r) -> r
withChildren (One _ a) single _ = single a
withChildren (Two _ a b) _ both = both a b
withChildren _ _ _ = malformed
{-# INLINE withChildren #-}

-- | The digit of one or two nodes that results from giving a node another child, at its left or its right.
joinLeft, joinRight :: Node a -> Node a -> Digit a
joinLeft x (Two _ a b) = one (three x a b)
joinLeft x (Three _ a b c) = two (two x a) (two b c)
joinLeft x node@Triple {} = joinLeft x (opened node)
joinLeft _ _ = malformed
joinRight (Two _ a b) x = one (three a b x)
joinRight (Three _ a b c) x = two (two a b) (two c x)
joinRight node@Triple {} x = joinRight (opened node) x
joinRight _ _ = malformed

-- Cutting

-- | The leaves on one side of a position.
before, after :: Int -> Seq a -> Seq a
before i t = case cutBefore i t of Cut side _ _ -> side
after i t = case cutAfter i t of Cut side _ _ -> side

-- | What lies on one side of the node that holds a position, the position within that node, and the node.
data Cut a = Cut !(Seq a) !Int !(Node a)

cutBefore, cutAfter :: Int -> Seq a -> Cut a
cutBefore !i (Deep n front middle back)
  | i < weight front = digitBefore i front (Cut Nil) (\digit -> Cut (fromDigit digit))
  | i >= start = closing front middle (i - start) back i
  | otherwise = case cutBefore (i - weight front) middle of Cut left j node -> closing front left j (opened node) i
  where start = n - weight back
cutBefore i t = Cut Nil i (frontNode t)
cutAfter !i (Deep n front middle back)
  | i < weight front = opening i front middle back (n - i)
  | i >= start = digitAfter (i - start) back (Cut Nil) (\digit -> Cut (fromDigit digit))
  | otherwise = case cutAfter (i - weight front) middle of Cut right j node -> opening j (opened node) right back (n - i)
  where start = n - weight back
cutAfter i t = Cut Nil i (frontNode t)

-- | Ends a tree with the part of a digit before a position. The last argument counts all the leaves before that.
closing :: Digit a -> Seq a -> Int -> Digit a -> Int -> Cut a
closing !front middle !i digit !leaves = digitBefore i digit
  (\j -> Cut (refillBack (leaves - j) front middle) j) (\back j -> Cut (Deep (leaves - j) front middle back) j)

-- | Starts a tree with the part of a digit after a position. The last argument counts the leaves from that on.
opening :: Int -> Digit a -> Seq a -> Digit a -> Int -> Cut a
opening !i digit middle !back !leaves = digitAfter i digit
  (\j node -> Cut (refillFront (leaves + j - weight node) middle back) j node)
  (\front j node -> Cut (Deep (leaves + j - weight node) front middle back) j node)

-- | Finds the child that holds a position. It goes on in one way if no child is on the wanted side,
-- and otherwise with those as a digit.
digitBefore, digitAfter :: Int -> Digit a -> (Int -> Node a -> r) -> (Digit a -> Int -> Node a -> r) -> r
digitBefore i digit alone beside = case digit of
  One _ a -> alone i a
  Two _ a b -> first a (\w -> beside (One w a) (i - w) b)
  Three _ a b c -> first a (\w -> next w (One w a) b (\v -> beside (Two v a b) (i - v) c))
  Four _ a b c d ->
    first a (\w -> next w (One w a) b (\v -> next v (Two v a b) c (\u -> beside (Three u a b c) (i - u) d)))
  _ -> malformed
  where
    first a later = let !w = weight a in if i < w then alone i a else later w
    next w passed child later = let !end = w + weight child in if i < end then beside passed (i - w) child else later end
    {-# INLINE first #-}
    {-# INLINE next #-}
digitAfter i digit alone beside = case digit of
  One _ a -> alone i a
  Two n a b -> final n b (\w -> beside (One (n - w) b) i a)
  Three n a b c -> final n c (\w -> next w (One (n - w) c) b (\v -> beside (Two (n - v) b c) i a))
  Four n a b c d ->
    final n d (\w -> next w (One (n - w) d) c (\v -> next v (Two (n - v) c d) b (\u -> beside (Three (n - u) b c d) i a)))
  _ -> malformed
  where
    final n z earlier = let !w = n - weight z in if i >= w then alone (i - w) z else earlier w
    next w passed child earlier =
      let !start = w - weight child in if i >= start then beside passed (i - start) child else earlier start
    {-# INLINE final #-}
    {-# INLINE next #-}
{-# INLINE digitBefore #-}
{-# INLINE digitAfter #-}
