{-# LANGUAGE BangPatterns #-}
-- | The finger tree under Data.Sequence, after Hinze and Paterson: its type, its ends and its joins.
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
-- A middle tree is lazy, which keeps the amortised bounds when old versions are used again. The
-- children of a node are lazy for the sake of Lazyvm.Sequence.Whole; everything else evaluates
-- the children that it makes.
module Lazyvm.Sequence.FingerTree where

data Seq a = Nil | Single !(Node a) | Deep !Int !(Digit a) (Seq a) !(Digit a)

data Node a
  = Leaf a
  | -- | A node of three leaves, in little more than a third of the space. It is never a digit.
    Triple a a a
  | One !Int (Node a)
  | Two !Int (Node a) (Node a)
  | Three !Int (Node a) (Node a) (Node a)
  | Four !Int (Node a) (Node a) (Node a) (Node a)

type Digit = Node

size :: Seq a -> Int
size Nil = 0
size (Single a) = weight a
size (Deep n _ _ _) = n

weight :: Node a -> Int
weight (Leaf _) = 1
weight Triple {} = 3
weight (One n _) = n
weight (Two n _ _) = n
weight (Three n _ _ _) = n
weight (Four n _ _ _ _) = n
{-# INLINE weight #-}

one :: Node a -> Node a
one a = One (weight a) a

two :: Node a -> Node a -> Node a
two a b = Two (weight a + weight b) a b

three :: Node a -> Node a -> Node a -> Node a
three a b c = Three (weight a + weight b + weight c) a b c

-- | As 'three', given the size.
packed :: Int -> Node a -> Node a -> Node a -> Node a
packed 3 (Leaf x) (Leaf y) (Leaf z) = Triple x y z
packed n a b c = Three n a b c
{-# INLINE packed #-}

-- | The same node in a form that may be a digit.
opened :: Node a -> Digit a
opened (Triple x y z) = Three 3 (Leaf x) (Leaf y) (Leaf z)
opened node = node
{-# INLINE opened #-}

deep :: Digit a -> Seq a -> Digit a -> Seq a
deep front middle back = Deep (weight front + size middle + weight back) front middle back

children :: Node a -> [Node a]
children (Leaf _) = []
children (Triple x y z) = [Leaf x, Leaf y, Leaf z]
children (One _ a) = [a]
children (Two _ a b) = [a, b]
children (Three _ a b c) = [a, b, c]
children (Four _ a b c d) = [a, b, c, d]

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
    let !full = packed (m - weight a) b c d
    in middle `seq` Deep (w + n) (two x a) (pushFront full middle) back
  _ -> malformed
  where !w = weight x

pushBack :: Seq a -> Node a -> Seq a
pushBack Nil !x = Single x
pushBack (Single a) x = deep (one a) Nil (one x)
pushBack (Deep n front middle back) x = case back of
  One m a -> Deep (n + w) front middle (Two (m + w) a x)
  Two m a b -> Deep (n + w) front middle (Three (m + w) a b x)
  Three m a b c -> Deep (n + w) front middle (Four (m + w) a b c x)
  Four m a b c d ->
    let !full = packed (m - weight d) a b c
    in middle `seq` Deep (n + w) front (pushBack middle full) (two d x)
  _ -> malformed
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
  _ -> malformed
popFront _ = Nil
popBack (Deep n front middle back) = case back of
  One m _ -> refillBack (n - m) front middle
  Two m a b -> let !w = weight b in Deep (n - w) front middle (One (m - w) a)
  Three m a b c -> let !w = weight c in Deep (n - w) front middle (Two (m - w) a b)
  Four m a b c d -> let !w = weight d in Deep (n - w) front middle (Three (m - w) a b c)
  _ -> malformed
popBack _ = Nil

-- | A tree of the given size that has lost a digit. A node of the middle serves as the new one.
refillFront :: Int -> Seq a -> Digit a -> Seq a
refillFront !_ Nil !back = fromDigit back
refillFront n middle back = Deep n (opened (frontNode middle)) (popFront middle) back

refillBack :: Int -> Digit a -> Seq a -> Seq a
refillBack !_ !front Nil = fromDigit front
refillBack n front middle = Deep n front (popBack middle) (opened (backNode middle))

fromDigit :: Digit a -> Seq a
fromDigit (One _ a) = Single a
fromDigit (Two n a b) = Deep n (one a) Nil (one b)
fromDigit (Three n a b c) = Deep n (two a b) Nil (one c)
fromDigit (Four n a b c d) = Deep n (two a b) Nil (two c d)
fromDigit _ = malformed

-- Joining

append :: Seq a -> Seq a -> Seq a
append Nil !u = u
append t Nil = t
append (Single a) u = pushFront a u
append t (Single a) = pushBack t a
append (Deep m front middle back) (Deep n front' middle' back') =
  let !joined = joinAround middle (bundle (onto back (onto front' End))) middle' in Deep (m + n) front joined back'

-- | Nodes of one depth, from left to right.
data Seam a = End | Next !(Node a) !(Seam a)

joinAround :: Seq a -> Seam a -> Seq a -> Seq a
joinAround Nil !seam !u = pushAllFront seam u
joinAround t seam Nil = pushAllBack t seam
joinAround (Single a) seam u = pushFront a (pushAllFront seam u)
joinAround t seam (Single a) = pushBack (pushAllBack t seam) a
joinAround (Deep _ front middle back) seam (Deep _ front' middle' back') =
  deep front (joinAround middle (bundle (onto back (ending seam))) middle') back'
  where
    ending End = onto front' End
    ending (Next a rest) = Next a (ending rest)

pushAllFront :: Seam a -> Seq a -> Seq a
pushAllFront End t = t
pushAllFront (Next a rest) t = pushFront a (pushAllFront rest t)

pushAllBack :: Seq a -> Seam a -> Seq a
pushAllBack !t End = t
pushAllBack t (Next a rest) = pushAllBack (pushBack t a) rest

onto :: Digit a -> Seam a -> Seam a
onto (One _ a) rest = Next a rest
onto (Two _ a b) rest = Next a (Next b rest)
onto (Three _ a b c) rest = Next a (Next b (Next c rest))
onto (Four _ a b c d) rest = Next a (Next b (Next c (Next d rest)))
onto _ _ = malformed

-- | Groups two or more nodes into nodes of the next depth.
bundle :: Seam a -> Seam a
bundle (Next a (Next b rest)) = case rest of
  End -> Next (two a b) End
  Next c (Next d End) -> Next (two a b) (Next (two c d) End)
  Next c more -> Next (three a b c) (bundle more)
bundle _ = End

-- | Whether the invariants hold.
validTree :: Seq a -> Bool
validTree = tree (0 :: Int)
  where
    tree _ Nil = True
    tree depth (Single a) = node depth a
    tree depth (Deep n front middle back) =
      digit depth front && tree (depth + 1) middle && digit depth back
        && n == weight front + size middle + weight back

    node 0 a = null (children a)
    node depth a = length (children a) `elem` [2, 3] && parent (depth - 1) a

    digit _ Triple {} = False
    digit depth a = parent depth a

    parent depth a = all (node depth) (children a) && weight a == sum (map weight (children a))
