{-# LANGUAGE QuantifiedConstraints #-}
-- | Eq, Ord, Read and Show for type constructors of one and two parameters.
module Data.Functor.Classes
  ( Eq1 (..), eq1, Ord1 (..), compare1
  , Read1 (..), readsPrec1, readPrec1, liftReadListDefault, liftReadListPrecDefault, Show1 (..), showsPrec1
  , Eq2 (..), eq2, Ord2 (..), compare2
  , Read2 (..), readsPrec2, readPrec2, liftReadList2Default, liftReadListPrec2Default, Show2 (..), showsPrec2
  , readsData, readData, readsUnaryWith, readUnaryWith, readsBinaryWith, readBinaryWith
  , showsUnaryWith, showsBinaryWith, readsUnary, readsUnary1, readsBinary1, showsUnary, showsUnary1, showsBinary1
  ) where

import Data.Complex (Complex (..))
import Data.Functor.Const
import Data.Functor.Identity
import Data.Ord (Down (..))
import Data.Proxy
import Data.Tuple (Solo (..))
import Lazyvm.Base (NonEmpty (..), liftA2)
import Lazyvm.Read (Read (..), expectIdent, expectPunc, expectSymbol, parens, readListOf, readNext, readTuple)
import Lazyvm.Show (showTuple)
import Text.ParserCombinators.ReadPrec
import Text.Show (showListWith)

class (forall a. Eq a => Eq (f a)) => Eq1 f where
  liftEq :: (a -> b -> Bool) -> f a -> f b -> Bool

class (Eq1 f, forall a. Ord a => Ord (f a)) => Ord1 f where
  liftCompare :: (a -> b -> Ordering) -> f a -> f b -> Ordering

class (forall a. Read a => Read (f a)) => Read1 f where
  liftReadsPrec :: (Int -> ReadS a) -> ReadS [a] -> Int -> ReadS (f a)
  liftReadList :: (Int -> ReadS a) -> ReadS [a] -> ReadS [f a]
  liftReadPrec :: ReadPrec a -> ReadPrec [a] -> ReadPrec (f a)
  liftReadListPrec :: ReadPrec a -> ReadPrec [a] -> ReadPrec [f a]

  liftReadsPrec one list = readPrec_to_S (liftReadPrec (readS_to_Prec one) (fromReadS list))
  liftReadList one list = toReadS (readListOf (readS_to_Prec (liftReadsPrec one list)))
  liftReadPrec one list = readS_to_Prec (liftReadsPrec (readPrec_to_S one) (toReadS list))
  liftReadListPrec one list = fromReadS (liftReadList (readPrec_to_S one) (toReadS list))

class (forall a. Show a => Show (f a)) => Show1 f where
  liftShowsPrec :: (Int -> a -> ShowS) -> ([a] -> ShowS) -> Int -> f a -> ShowS
  liftShowList :: (Int -> a -> ShowS) -> ([a] -> ShowS) -> [f a] -> ShowS

  liftShowList one list = showListWith (liftShowsPrec one list 0)

class (forall a. Eq a => Eq1 (f a)) => Eq2 f where
  liftEq2 :: (a -> b -> Bool) -> (c -> d -> Bool) -> f a c -> f b d -> Bool

class (Eq2 f, forall a. Ord a => Ord1 (f a)) => Ord2 f where
  liftCompare2 :: (a -> b -> Ordering) -> (c -> d -> Ordering) -> f a c -> f b d -> Ordering

class (forall a. Read a => Read1 (f a)) => Read2 f where
  liftReadsPrec2 :: (Int -> ReadS a) -> ReadS [a] -> (Int -> ReadS b) -> ReadS [b] -> Int -> ReadS (f a b)
  liftReadList2 :: (Int -> ReadS a) -> ReadS [a] -> (Int -> ReadS b) -> ReadS [b] -> ReadS [f a b]
  liftReadPrec2 :: ReadPrec a -> ReadPrec [a] -> ReadPrec b -> ReadPrec [b] -> ReadPrec (f a b)
  liftReadListPrec2 :: ReadPrec a -> ReadPrec [a] -> ReadPrec b -> ReadPrec [b] -> ReadPrec [f a b]

  liftReadsPrec2 a as b bs =
    readPrec_to_S (liftReadPrec2 (readS_to_Prec a) (fromReadS as) (readS_to_Prec b) (fromReadS bs))
  liftReadList2 a as b bs = toReadS (readListOf (readS_to_Prec (liftReadsPrec2 a as b bs)))
  liftReadPrec2 a as b bs = readS_to_Prec (liftReadsPrec2 (readPrec_to_S a) (toReadS as) (readPrec_to_S b) (toReadS bs))
  liftReadListPrec2 a as b bs = fromReadS (liftReadList2 (readPrec_to_S a) (toReadS as) (readPrec_to_S b) (toReadS bs))

class (forall a. Show a => Show1 (f a)) => Show2 f where
  liftShowsPrec2 :: (Int -> a -> ShowS) -> ([a] -> ShowS) -> (Int -> b -> ShowS) -> ([b] -> ShowS) -> Int -> f a b -> ShowS
  liftShowList2 :: (Int -> a -> ShowS) -> ([a] -> ShowS) -> (Int -> b -> ShowS) -> ([b] -> ShowS) -> [f a b] -> ShowS

  liftShowList2 a as b bs = showListWith (liftShowsPrec2 a as b bs 0)

toReadS :: ReadPrec a -> ReadS a
toReadS parser = readPrec_to_S parser minPrec

fromReadS :: ReadS a -> ReadPrec a
fromReadS parser = readS_to_Prec (const parser)

-- The ordinary methods, from the lifted ones

eq1 :: (Eq1 f, Eq a) => f a -> f a -> Bool
eq1 = liftEq (==)

compare1 :: (Ord1 f, Ord a) => f a -> f a -> Ordering
compare1 = liftCompare compare

readsPrec1 :: (Read1 f, Read a) => Int -> ReadS (f a)
readsPrec1 = liftReadsPrec readsPrec readList

readPrec1 :: (Read1 f, Read a) => ReadPrec (f a)
readPrec1 = liftReadPrec readPrec readListPrec

showsPrec1 :: (Show1 f, Show a) => Int -> f a -> ShowS
showsPrec1 = liftShowsPrec showsPrec showList

eq2 :: (Eq2 f, Eq a, Eq b) => f a b -> f a b -> Bool
eq2 = liftEq2 (==) (==)

compare2 :: (Ord2 f, Ord a, Ord b) => f a b -> f a b -> Ordering
compare2 = liftCompare2 compare compare

readsPrec2 :: (Read2 f, Read a, Read b) => Int -> ReadS (f a b)
readsPrec2 = liftReadsPrec2 readsPrec readList readsPrec readList

readPrec2 :: (Read2 f, Read a, Read b) => ReadPrec (f a b)
readPrec2 = liftReadPrec2 readPrec readListPrec readPrec readListPrec

showsPrec2 :: (Show2 f, Show a, Show b) => Int -> f a b -> ShowS
showsPrec2 = liftShowsPrec2 showsPrec showList showsPrec showList

-- See Note [Implied instances].

newtype Implied f a = Implied (f a)

instance (Eq1 f, Eq a) => Eq (Implied f a) where Implied x == Implied y = eq1 x y
instance (Ord1 f, Ord a) => Ord (Implied f a) where compare (Implied x) (Implied y) = compare1 x y
instance (Read1 f, Read a) => Read (Implied f a) where readPrec = fmap Implied readPrec1
instance (Show1 f, Show a) => Show (Implied f a) where showsPrec d (Implied x) = showsPrec1 d x

newtype Implied2 f a b = Implied2 (f a b)

instance (Eq2 f, Eq a) => Eq1 (Implied2 f a) where liftEq same (Implied2 x) (Implied2 y) = liftEq2 (==) same x y
instance (Ord2 f, Ord a) => Ord1 (Implied2 f a) where liftCompare order (Implied2 x) (Implied2 y) = liftCompare2 compare order x y
instance (Read2 f, Read a) => Read1 (Implied2 f a) where liftReadPrec one list = fmap Implied2 (liftReadPrec2 readPrec readListPrec one list)
instance (Show2 f, Show a) => Show1 (Implied2 f a) where liftShowsPrec one list d (Implied2 x) = liftShowsPrec2 showsPrec showList one list d x

-- Parts of instances

liftReadListDefault :: Read1 f => (Int -> ReadS a) -> ReadS [a] -> ReadS [f a]
liftReadListDefault one list = toReadS (liftReadListPrec (readS_to_Prec one) (fromReadS list))

liftReadListPrecDefault :: Read1 f => ReadPrec a -> ReadPrec [a] -> ReadPrec [f a]
liftReadListPrecDefault one list = readListOf (liftReadPrec one list)

liftReadList2Default :: Read2 f => (Int -> ReadS a) -> ReadS [a] -> (Int -> ReadS b) -> ReadS [b] -> ReadS [f a b]
liftReadList2Default a as b bs =
  toReadS (liftReadListPrec2 (readS_to_Prec a) (fromReadS as) (readS_to_Prec b) (fromReadS bs))

liftReadListPrec2Default :: Read2 f => ReadPrec a -> ReadPrec [a] -> ReadPrec b -> ReadPrec [b] -> ReadPrec [f a b]
liftReadListPrec2Default a as b bs = readListOf (liftReadPrec2 a as b bs)

readsData :: (String -> ReadS a) -> Int -> ReadS a
readsData afterName d = readParen (d > 10) (\input -> lex input >>= uncurry afterName)

readData :: ReadPrec a -> ReadPrec a
readData constructors = parens (prec 10 constructors)

readsUnaryWith :: (Int -> ReadS a) -> String -> (a -> t) -> String -> ReadS t
readsUnaryWith field name make found input = [(make x, rest) | found == name, (x, rest) <- field 11 input]

readsBinaryWith :: (Int -> ReadS a) -> (Int -> ReadS b) -> String -> (a -> b -> t) -> String -> ReadS t
readsBinaryWith first second name make found input =
  [(finish y, end) | (finish, rest) <- readsUnaryWith first name make found input, (y, end) <- second 11 rest]

readUnaryWith :: ReadPrec a -> String -> (a -> t) -> ReadPrec t
readUnaryWith field name make = expectIdent name *> fmap make (step field)

readBinaryWith :: ReadPrec a -> ReadPrec b -> String -> (a -> b -> t) -> ReadPrec t
readBinaryWith first second name make = readUnaryWith first name make <*> step second

showsUnaryWith :: (Int -> a -> ShowS) -> String -> Int -> a -> ShowS
showsUnaryWith field name d x = showParen (d > 10) (\rest -> name ++ ' ' : field 11 x rest)

showsBinaryWith :: (Int -> a -> ShowS) -> (Int -> b -> ShowS) -> String -> Int -> a -> b -> ShowS
showsBinaryWith first second name d x y = showParen (d > 10) (\rest -> name ++ ' ' : first 11 x (' ' : second 11 y rest))

readsUnary :: Read a => String -> (a -> t) -> String -> ReadS t
readsUnary = readsUnaryWith readsPrec

readsUnary1 :: (Read1 f, Read a) => String -> (f a -> t) -> String -> ReadS t
readsUnary1 = readsUnaryWith readsPrec1

readsBinary1 :: (Read1 f, Read1 g, Read a) => String -> (f a -> g a -> t) -> String -> ReadS t
readsBinary1 = readsBinaryWith readsPrec1 readsPrec1

showsUnary :: Show a => String -> Int -> a -> ShowS
showsUnary = showsUnaryWith showsPrec

showsUnary1 :: (Show1 f, Show a) => String -> Int -> f a -> ShowS
showsUnary1 = showsUnaryWith showsPrec1

showsBinary1 :: (Show1 f, Show1 g, Show a) => String -> Int -> f a -> g a -> ShowS
showsBinary1 = showsBinaryWith showsPrec1 showsPrec1

-- Maybe

instance Eq1 Maybe where
  liftEq same (Just x) (Just y) = same x y
  liftEq _ x y = null x == null y

instance Ord1 Maybe where
  liftCompare order (Just x) (Just y) = order x y
  liftCompare _ x y = compare (length x) (length y)

instance Read1 Maybe where
  liftReadPrec one _ = parens (Nothing <$ expectIdent "Nothing") +++ readData (readUnaryWith one "Just" Just)

instance Show1 Maybe where
  liftShowsPrec one _ d = maybe (showString "Nothing") (showsUnaryWith one "Just" d)

-- Lists

instance Eq1 [] where
  liftEq same (x : xs) (y : ys) = same x y && liftEq same xs ys
  liftEq _ xs ys = null xs == null ys

instance Ord1 [] where
  liftCompare order (x : xs) (y : ys) = order x y <> liftCompare order xs ys
  liftCompare _ xs ys = compare (null ys) (null xs)

instance Read1 [] where
  liftReadPrec _ list = list

instance Show1 [] where
  liftShowsPrec _ list _ = list

instance Eq1 NonEmpty where
  liftEq same (x :| xs) (y :| ys) = liftEq same (x : xs) (y : ys)

instance Ord1 NonEmpty where
  liftCompare order (x :| xs) (y :| ys) = liftCompare order (x : xs) (y : ys)

instance Read1 NonEmpty where
  liftReadPrec one list = parens (prec 5 (liftA2 (:|) (step one) (expectSymbol ":|" *> step list)))

instance Show1 NonEmpty where
  liftShowsPrec one list d (x :| xs) = showParen (d > 5) (one 6 x . showString " :| " . list xs)

-- Pairs

instance Eq2 (,) where
  liftEq2 first second (a, b) (c, d) = first a c && second b d

instance Ord2 (,) where
  liftCompare2 first second (a, b) (c, d) = first a c <> second b d

instance Read2 (,) where
  liftReadPrec2 first _ second _ = readTuple (liftA2 (,) first (expectPunc "," *> second))

instance Show2 (,) where
  liftShowsPrec2 first _ second _ _ (a, b) = showParen True (first 0 a . showChar ',' . second 0 b)

instance Eq a => Eq1 ((,) a) where liftEq = liftEq2 (==)
instance Ord a => Ord1 ((,) a) where liftCompare = liftCompare2 compare
instance Read a => Read1 ((,) a) where liftReadPrec = liftReadPrec2 readPrec readListPrec
instance Show a => Show1 ((,) a) where liftShowsPrec = liftShowsPrec2 showsPrec showList

-- Longer tuples

instance Eq x => Eq2 ((,,) x) where
  liftEq2 first second (x, a, b) (x', c, d) = x == x' && first a c && second b d

instance Ord x => Ord2 ((,,) x) where
  liftCompare2 first second (x, a, b) (x', c, d) = compare x x' <> first a c <> second b d

instance Read x => Read2 ((,,) x) where
  liftReadPrec2 first _ second _ = readTuple ((,,) <$> readPrec <* expectPunc "," <*> first <* expectPunc "," <*> second)

instance Show x => Show2 ((,,) x) where
  liftShowsPrec2 first _ second _ _ (x, a, b) = showTuple [shows x, first 0 a, second 0 b]

instance (Eq x, Eq y) => Eq2 ((,,,) x y) where
  liftEq2 first second (x, y, a, b) (x', y', c, d) = x == x' && y == y' && first a c && second b d

instance (Ord x, Ord y) => Ord2 ((,,,) x y) where
  liftCompare2 first second (x, y, a, b) (x', y', c, d) = compare x x' <> compare y y' <> first a c <> second b d

instance (Read x, Read y) => Read2 ((,,,) x y) where
  liftReadPrec2 first _ second _ =
    readTuple ((,,,) <$> readPrec <*> readNext <* expectPunc "," <*> first <* expectPunc "," <*> second)

instance (Show x, Show y) => Show2 ((,,,) x y) where
  liftShowsPrec2 first _ second _ _ (x, y, a, b) = showTuple [shows x, shows y, first 0 a, second 0 b]

instance (Eq x, Eq a) => Eq1 ((,,) x a) where liftEq = liftEq2 (==)
instance (Ord x, Ord a) => Ord1 ((,,) x a) where liftCompare = liftCompare2 compare
instance (Read x, Read a) => Read1 ((,,) x a) where liftReadPrec = liftReadPrec2 readPrec readListPrec
instance (Show x, Show a) => Show1 ((,,) x a) where liftShowsPrec = liftShowsPrec2 showsPrec showList
instance (Eq x, Eq y, Eq a) => Eq1 ((,,,) x y a) where liftEq = liftEq2 (==)
instance (Ord x, Ord y, Ord a) => Ord1 ((,,,) x y a) where liftCompare = liftCompare2 compare
instance (Read x, Read y, Read a) => Read1 ((,,,) x y a) where liftReadPrec = liftReadPrec2 readPrec readListPrec
instance (Show x, Show y, Show a) => Show1 ((,,,) x y a) where liftShowsPrec = liftShowsPrec2 showsPrec showList

-- Either

instance Eq2 Either where
  liftEq2 left _ (Left x) (Left y) = left x y
  liftEq2 _ right (Right x) (Right y) = right x y
  liftEq2 _ _ _ _ = False

instance Ord2 Either where
  liftCompare2 left _ (Left x) other = either (left x) (const LT) other
  liftCompare2 _ right (Right x) other = either (const GT) (right x) other

instance Read2 Either where
  liftReadPrec2 left _ right _ = readData (readUnaryWith left "Left" Left +++ readUnaryWith right "Right" Right)

instance Show2 Either where
  liftShowsPrec2 left _ right _ d = either (showsUnaryWith left "Left" d) (showsUnaryWith right "Right" d)

instance Eq a => Eq1 (Either a) where liftEq = liftEq2 (==)
instance Ord a => Ord1 (Either a) where liftCompare = liftCompare2 compare
instance Read a => Read1 (Either a) where liftReadPrec = liftReadPrec2 readPrec readListPrec
instance Show a => Show1 (Either a) where liftShowsPrec = liftShowsPrec2 showsPrec showList

-- Wrappers

instance Eq2 Const where liftEq2 same _ (Const x) (Const y) = same x y
instance Ord2 Const where liftCompare2 order _ (Const x) (Const y) = order x y
instance Read2 Const where liftReadPrec2 one _ _ _ = readData (readUnaryWith one "Const" Const)
instance Show2 Const where liftShowsPrec2 one _ _ _ d (Const x) = showsUnaryWith one "Const" d x

instance Eq a => Eq1 (Const a) where liftEq = liftEq2 (==)
instance Ord a => Ord1 (Const a) where liftCompare = liftCompare2 compare
instance Read a => Read1 (Const a) where liftReadPrec = liftReadPrec2 readPrec readListPrec
instance Show a => Show1 (Const a) where liftShowsPrec = liftShowsPrec2 showsPrec showList

instance Eq1 Identity where liftEq same (Identity x) (Identity y) = same x y
instance Ord1 Identity where liftCompare order (Identity x) (Identity y) = order x y
instance Read1 Identity where liftReadPrec one _ = readData (readUnaryWith one "Identity" Identity)
instance Show1 Identity where liftShowsPrec one _ d (Identity x) = showsUnaryWith one "Identity" d x

-- As in GHC 9.0, the lifted order of Down is not reversed.
instance Eq1 Down where liftEq same (Down x) (Down y) = same x y
instance Ord1 Down where liftCompare order (Down x) (Down y) = order x y
instance Read1 Down where liftReadPrec one _ = readData (readUnaryWith one "Down" Down)
instance Show1 Down where liftShowsPrec one _ d (Down x) = showsUnaryWith one "Down" d x

instance Eq1 Proxy where liftEq _ _ _ = True
instance Ord1 Proxy where liftCompare _ _ _ = EQ
instance Read1 Proxy where liftReadPrec _ _ = readPrec
instance Show1 Proxy where liftShowsPrec _ _ = showsPrec

instance Eq1 Solo where liftEq same (MkSolo x) (MkSolo y) = same x y
instance Ord1 Solo where liftCompare order (MkSolo x) (MkSolo y) = order x y
instance Read1 Solo where liftReadPrec one _ = readData (readUnaryWith one "MkSolo" MkSolo)
instance Show1 Solo where liftShowsPrec one _ d (MkSolo x) = showsUnaryWith one "MkSolo" d x

instance Eq1 Complex where liftEq same (a :+ b) (c :+ d) = same a c && same b d
instance Read1 Complex where liftReadPrec one _ = parens (prec 6 (liftA2 (:+) (step one) (expectSymbol ":+" *> step one)))
instance Show1 Complex where liftShowsPrec one _ d (x :+ y) = showParen (d > 6) (one 7 x . showString " :+ " . one 7 y)
