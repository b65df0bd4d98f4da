{-# LANGUAGE BangPatterns #-}
-- | The finger tree under Data.Sequence, after Hinze and Paterson.
--
-- The depth of a node is not in its type. That way one type serves for elements, for 2-3 nodes and
-- for digits, and no function needs a dictionary or polymorphic recursion.
--
-- Invariants:
--
-- * The digits of the outermost tree hold leaves. Those of each middle tree hold nodes that are
--   one level deeper than the nodes of the tree around it.
-- * A digit has one to four children. Every node inside a digit has two or three, or is a leaf.
-- * Each size counts leaves.
--
-- A middle tree is lazy, which keeps the amortised bounds when old versions are used again.
module Lazyvm.Sequence.FingerTree where

import Control.Applicative (liftA2)

data Seq a = Nil | Single !(Node a) | Deep !Int !(Digit a) (Seq a) !(Digit a)

data Node a
  = Leaf a
  | One !Int !(Node a)
  | Two !Int !(Node a) !(Node a)
  | Three !Int !(Node a) !(Node a) !(Node a)
  | Four !Int !(Node a) !(Node a) !(Node a) !(Node a)

type Digit = Node

size :: Seq a -> Int
size Nil = 0
size (Single a) = weight a
size (Deep n _ _ _) = n

weight :: Node a -> Int
weight (Leaf _) = 1
weight (One n _) = n
weight (Two n _ _) = n
weight (Three n _ _ _) = n
weight (Four n _ _ _ _) = n

one :: Node a -> Node a
one a = One (weight a) a

two :: Node a -> Node a -> Node a
two a b = Two (weight a + weight b) a b

three :: Node a -> Node a -> Node a -> Node a
three a b c = Three (weight a + weight b + weight c) a b c

deep :: Digit a -> Seq a -> Digit a -> Seq a
deep front middle back = Deep (weight front + size middle + weight back) front middle back

children :: Node a -> [Node a]
children node = childrenOnto node []

childrenOnto :: Node a -> [Node a] -> [Node a]
childrenOnto (Leaf _) rest = rest
childrenOnto (One _ a) rest = a : rest
childrenOnto (Two _ a b) rest = a : b : rest
childrenOnto (Three _ a b c) rest = a : b : c : rest
childrenOnto (Four _ a b c d) rest = a : b : c : d : rest

digitOf :: [Node a] -> Digit a
digitOf [a] = one a
digitOf [a, b] = two a b
digitOf [a, b, c] = three a b c
digitOf [a, b, c, d] = Four (weight a + weight b + weight c + weight d) a b c d
digitOf _ = malformed

element :: Node a -> (a -> r) -> r
element (Leaf x) use = use x
element _ _ = malformed
{-# INLINE element #-}

malformed :: a
malformed = errorWithoutStackTrace "Data.Sequence: an invariant of the finger tree is broken"
{-# NOINLINE malformed #-}

-- The two ends

-- | The old middle is forced before the new one is delayed, so that no chain of thunks builds up.
pushFront :: Node a -> Seq a -> Seq a
pushFront !x Nil = Single x
pushFront x (Single a) = deep (one x) Nil (one a)
pushFront x (Deep n front middle back) = case front of
  One m a -> Deep (w + n) (Two (w + m) x a) middle back
  Two m a b -> Deep (w + n) (Three (w + m) x a b) middle back
  Three m a b c -> Deep (w + n) (Four (w + m) x a b c) middle back
  Four m a b c d ->
    let !full = Three (m - weight a) b c d
    in middle `seq` Deep (w + n) (two x a) (pushFront full middle) back
  Leaf _ -> malformed
  where !w = weight x

pushBack :: Seq a -> Node a -> Seq a
pushBack Nil !x = Single x
pushBack (Single a) x = deep (one a) Nil (one x)
pushBack (Deep n front middle back) x = case back of
  One m a -> Deep (n + w) front middle (Two (m + w) a x)
  Two m a b -> Deep (n + w) front middle (Three (m + w) a b x)
  Three m a b c -> Deep (n + w) front middle (Four (m + w) a b c x)
  Four m a b c d ->
    let !full = Three (m - weight d) a b c
    in middle `seq` Deep (n + w) front (pushBack middle full) (two d x)
  Leaf _ -> malformed
  where !w = weight x

-- | The node at one end of a tree that is not empty.
frontNode, backNode :: Seq a -> Node a
frontNode (Single a) = a
frontNode (Deep _ (One _ a) _ _) = a
frontNode (Deep _ (Two _ a _) _ _) = a
frontNode (Deep _ (Three _ a _ _) _ _) = a
frontNode (Deep _ (Four _ a _ _ _) _ _) = a
frontNode _ = malformed
backNode (Single a) = a
backNode (Deep _ _ _ (One _ a)) = a
backNode (Deep _ _ _ (Two _ _ a)) = a
backNode (Deep _ _ _ (Three _ _ _ a)) = a
backNode (Deep _ _ _ (Four _ _ _ _ a)) = a
backNode _ = malformed

popFront, popBack :: Seq a -> Seq a
popFront (Deep n front middle back) = case front of
  One m _ -> refillFront (n - m) middle back
  Two m a b -> let !w = weight a in Deep (n - w) (One (m - w) b) middle back
  Three m a b c -> let !w = weight a in Deep (n - w) (Two (m - w) b c) middle back
  Four m a b c d -> let !w = weight a in Deep (n - w) (Three (m - w) b c d) middle back
  Leaf _ -> malformed
popFront _ = Nil
popBack (Deep n front middle back) = case back of
  One m _ -> refillBack (n - m) front middle
  Two m a b -> let !w = weight b in Deep (n - w) front middle (One (m - w) a)
  Three m a b c -> let !w = weight c in Deep (n - w) front middle (Two (m - w) a b)
  Four m a b c d -> let !w = weight d in Deep (n - w) front middle (Three (m - w) a b c)
  Leaf _ -> malformed
popBack _ = Nil

-- | A tree of the given size that has lost a digit. A node of the middle serves as the new one.
refillFront :: Int -> Seq a -> Digit a -> Seq a
refillFront !_ Nil !back = fromNodes (children back)
refillFront n middle back = Deep n (frontNode middle) (popFront middle) back

refillBack :: Int -> Digit a -> Seq a -> Seq a
refillBack !_ !front Nil = fromNodes (children front)
refillBack n front middle = Deep n front (popBack middle) (backNode middle)

-- Building

-- | A tree of nodes that are all of one depth.
fromNodes :: [Node a] -> Seq a
fromNodes [] = Nil
fromNodes [a] = Single a
fromNodes [a, b] = deep (one a) Nil (one b)
fromNodes (first : second : others) = go Nil others
  where
    go !middle (a : b : c : rest@(_ : _)) = go (pushBack middle (three a b c)) rest
    go middle rest = deep (two first second) middle (digitOf rest)

-- | Joins two trees around a few nodes.
joinAround :: Seq a -> [Node a] -> Seq a -> Seq a
joinAround Nil nodes !u = foldr pushFront u nodes
joinAround t nodes Nil = foldl pushBack t nodes
joinAround (Single a) nodes u = pushFront a (foldr pushFront u nodes)
joinAround t nodes (Single a) = pushBack (foldl pushBack t nodes) a
joinAround (Deep _ front middle back) nodes (Deep _ front' middle' back') =
  let !seam = bundle (childrenOnto back $! nodes ++ children front')
  in deep front (joinAround middle seam middle') back'
  where
    bundle [a, b] = two a b `strictCons` []
    bundle [a, b, c, d] = two a b `strictCons` bundle [c, d]
    bundle (a : b : c : rest) = three a b c `strictCons` bundle rest
    bundle _ = []
    strictCons !node !rest = node : rest

-- | A tree of @count@ nodes, given the node at each position. The first argument makes the same kind
-- of function for the nodes of the middle tree, from the position where they start.
layOut :: (Int -> (Int -> Node a) -> Int -> Node a) -> Int -> Int -> (Int -> Node a) -> Seq a
layOut deeper !count !total node
  | count <= 3 = fromNodes (map node [0 .. count - 1])
  | otherwise = Deep total (digit 0 front) middle (digit (count - back) back)
  where
    (front, back) = case rem count 3 of { 0 -> (3, 3); 1 -> (2, 2); _ -> (3, 2) }
    inner = count - front - back
    digit from n = digitOf (map node [from .. from + n - 1])
    middle = layOut deeper (quot inner 3) (inner * quot total count) (deeper front node)

-- | The elements at the positions below a length.
tabulate :: Int -> (Int -> a) -> Seq a
tabulate n f = layOut deeper n n (\ !i -> Leaf (f i))
  where deeper from node i = let !j = from + 3 * i in three (node j) (node (j + 1)) (node (j + 2))

-- | Shares one node at each depth, so it takes logarithmic time and space.
copies :: Int -> a -> Seq a
copies n x = layOut deeper n n (const (Leaf x))
  where deeper _ node = let a = node 0 in const (three a a a)

-- By position. The position must be inside the tree.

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
  One n a -> One n (replaceIn f i a)
  Two n a b
    | i < weight a -> Two n (replaceIn f i a) b
    | otherwise -> Two n a (replaceIn f (i - weight a) b)
  Three n a b c
    | i < weight a -> Three n (replaceIn f i a) b c
    | i < n - weight c -> Three n a (replaceIn f (i - weight a) b) c
    | otherwise -> Three n a b (replaceIn f (i - n + weight c) c)
  Four n a b c d
    | i < weight a -> Four n (replaceIn f i a) b c d
    | i < half -> Four n a (replaceIn f (i - weight a) b) c d
    | i < n - weight d -> Four n a b (replaceIn f (i - half) c) d
    | otherwise -> Four n a b c (replaceIn f (i - n + weight d) d)
    where half = weight a + weight b

-- | Puts a leaf in front of the one at a position.
insertLeaf :: Node a -> Int -> Seq a -> Seq a
insertLeaf x !i (Deep n front middle back)
  | i < weight front = case growChild x i front of
      [a, b, c, d, e] -> middle `seq` Deep (n + 1) (two a b) (pushFront (three c d e) middle) back
      nodes -> Deep (n + 1) (digitOf nodes) middle back
  | i >= start = case growChild x (i - start) back of
      [a, b, c, d, e] -> middle `seq` Deep (n + 1) front (pushBack middle (three a b c)) (two d e)
      nodes -> Deep (n + 1) front middle (digitOf nodes)
  | otherwise = let !middle' = insertLeaf x (i - weight front) middle in Deep (n + 1) front middle' back
  where start = n - weight back
insertLeaf x i t = fromNodes (grow x i (frontNode t) [])

-- | The children of a node after an insertion. There may be one more than before.
growChild :: Node a -> Int -> Node a -> [Node a]
growChild x i node = case splitDigit i node of
  Split before j child after -> let !rest = grow x j child after in before ++ rest

-- | The one or two nodes that replace a node after an insertion, in front of a list.
grow :: Node a -> Int -> Node a -> [Node a] -> [Node a]
grow x !_ leaf@(Leaf _) rest = x : leaf : rest
grow x i node rest = case growChild x i node of
  [a, b, c, d] -> let { !left = two a b; !right = two c d } in left : right : rest
  nodes -> let !node' = digitOf nodes in node' : rest

-- | The node that holds a position, the position within that node, and what lies on each side.
-- The sides are lazy, since @take@ and @drop@ each want only one.
data Split t a = Split t !Int !(Node a) t

splitTree :: Int -> Seq a -> Split (Seq a) a
splitTree !i (Deep n front middle back)
  | i < weight front = case splitDigit i front of
      Split before j x after -> Split (fromNodes before) j x (withFront after middle back)
  | i >= start = case splitDigit (i - start) back of
      Split before j x after -> Split (withBack front middle before) j x (fromNodes after)
  | otherwise = case splitTree (i - weight front) middle of
      Split left j node right -> case splitDigit j node of
        Split before k x after -> Split (withBack front left before) k x (withFront after right back)
  where start = n - weight back
splitTree i t = Split Nil i (frontNode t) Nil

splitDigit :: Int -> Digit a -> Split [Node a] a
splitDigit !i digit = case digit of
  One _ a -> Split [] i a []
  Two _ a b
    | i < weight a -> Split [] i a [b]
    | otherwise -> Split [a] (i - weight a) b []
  Three n a b c
    | i < weight a -> Split [] i a [b, c]
    | i < n - weight c -> Split [a] (i - weight a) b [c]
    | otherwise -> Split [a, b] (i - n + weight c) c []
  Four n a b c d
    | i < weight a -> Split [] i a [b, c, d]
    | i < half -> Split [a] (i - weight a) b [c, d]
    | i < n - weight d -> Split [a, b] (i - half) c [d]
    | otherwise -> Split [a, b, c] (i - n + weight d) d []
    where half = weight a + weight b
  Leaf _ -> malformed

withFront :: [Node a] -> Seq a -> Digit a -> Seq a
withFront [] middle back = refillFront (size middle + weight back) middle back
withFront nodes middle back = deep (digitOf nodes) middle back

withBack :: Digit a -> Seq a -> [Node a] -> Seq a
withBack front middle [] = refillBack (weight front + size middle) front middle
withBack front middle nodes = deep front middle (digitOf nodes)

-- Every element

-- | Replaces each leaf with another, counting positions from the given one.
mapLeaves :: (Int -> a -> Node b) -> Int -> Seq a -> Seq b
mapLeaves f = tree
  where
    tree !_ Nil = Nil
    tree i (Single a) = Single (node i a)
    tree i (Deep n front middle back) =
      Deep n (node i front) (tree (i + weight front) middle) (node (i + n - weight back) back)

    node !i (Leaf x) = f i x
    node i (One n a) = One n (node i a)
    node i (Two n a b) = Two n (node i a) (node (i + weight a) b)
    node i (Three n a b c) = Three n (node i a) (node (i + weight a) b) (node (i + n - weight c) c)
    node i (Four n a b c d) =
      let j = i + weight a in Four n (node i a) (node j b) (node (j + weight b) c) (node (i + n - weight d) d)
{-# INLINE mapLeaves #-}

traverseTree :: Applicative f => (a -> f b) -> Seq a -> f (Seq b)
traverseTree f = tree
  where
    tree Nil = pure Nil
    tree (Single a) = Single <$> node a
    tree (Deep n front middle back) = liftA2 (Deep n) (node front) (tree middle) <*> node back

    node (Leaf x) = Leaf <$> f x
    node (One n a) = One n <$> node a
    node (Two n a b) = liftA2 (Two n) (node a) (node b)
    node (Three n a b c) = liftA2 (Three n) (node a) (node b) <*> node c
    node (Four n a b c d) = liftA2 (Four n) (node a) (node b) <*> node c <*> node d

mirror :: Seq a -> Seq a
mirror Nil = Nil
mirror (Single a) = Single (mirrorNode a)
mirror (Deep n front middle back) = Deep n (mirrorNode back) (mirror middle) (mirrorNode front)

mirrorNode :: Node a -> Node a
mirrorNode (One n a) = One n (mirrorNode a)
mirrorNode (Two n a b) = Two n (mirrorNode b) (mirrorNode a)
mirrorNode (Three n a b c) = Three n (mirrorNode c) (mirrorNode b) (mirrorNode a)
mirrorNode (Four n a b c d) = Four n (mirrorNode d) (mirrorNode c) (mirrorNode b) (mirrorNode a)
mirrorNode leaf = leaf

-- | Threads a value through the elements, from the first or from the last. The first argument passes
-- the value on: @($)@ makes a lazy fold, and @($!)@ a strict one.
foldForwards, foldBackwards :: ((b -> b) -> b -> b) -> (a -> b -> b) -> b -> Seq a -> b
foldForwards pass f start t = tree t start
  where
    tree Nil z = z
    tree (Single a) z = node a z
    tree (Deep _ front middle back) z = pass (node back) (pass (tree middle) (node front z))

    node (Leaf x) z = f x z
    node (One _ a) z = node a z
    node (Two _ a b) z = pass (node b) (node a z)
    node (Three _ a b c) z = pass (node c) (pass (node b) (node a z))
    node (Four _ a b c d) z = pass (node d) (pass (node c) (pass (node b) (node a z)))
foldBackwards pass f start t = tree t start
  where
    tree Nil z = z
    tree (Single a) z = node a z
    tree (Deep _ front middle back) z = pass (node front) (pass (tree middle) (node back z))

    node (Leaf x) z = f x z
    node (One _ a) z = node a z
    node (Two _ a b) z = pass (node a) (node b z)
    node (Three _ a b c) z = pass (node a) (pass (node b) (node c z))
    node (Four _ a b c d) z = pass (node a) (pass (node b) (pass (node c) (node d z)))
{-# INLINE foldForwards #-}
{-# INLINE foldBackwards #-}

-- | Whether the invariants hold.
validTree :: Seq a -> Bool
validTree = tree (0 :: Int)
  where
    tree _ Nil = True
    tree depth (Single a) = node depth a
    tree depth (Deep n front middle back) =
      parent depth front && tree (depth + 1) middle && parent depth back
        && n == weight front + size middle + weight back

    node 0 a = null (children a)
    node depth a = length (children a) `elem` [2, 3] && parent (depth - 1) a

    parent depth a = all (node depth) (children a) && weight a == sum (map weight (children a))
