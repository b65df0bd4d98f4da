{-# LANGUAGE BangPatterns, MultiParamTypeClasses, NoImplicitPrelude, RankNTypes, StandaloneDeriving #-}
-- | The root of the library: the types, classes and functions that compiled code refers to.
--
-- Int, Integer, Char and Word are all machine integers, and Double and Float machine floats,
-- so conversions within each group are 'unsafeCoerce'.
--
-- Note [Hidden methods]
-- Some classes have methods that no public module exports, such as 'fromInt'. Each has a
-- default in terms of the public methods, and a direct definition at the machine types. They
-- make @fromIntegral@, @truncate@ and their kin a single primitive once dictionaries are known.
module Lazyvm.Base where

import Lazyvm.Prim

infixr 9 .
infixl 7 *
infixl 6 +, -
infixr 5 ++, :|
infix 4 ==, /=, <, <=, >, >=
infixl 4 <$, <$>, <*>, <*, *>
infixr 3 &&
infixl 3 <|>
infixr 2 ||
infixl 1 >>=, >>
infixr 1 =<<
infixr 0 $, $!, `seq`

-- Types

data Int
data Integer
data Char
data Word
data Double
data Float
data Bytes
data IO a
data ST s a

data Bool = False | True
data Ordering = LT | EQ | GT
data Maybe a = Nothing | Just a deriving (Eq, Ord)
data Either a b = Left a | Right b deriving (Eq, Ord)
data NonEmpty a = a :| [a] deriving (Eq, Ord)

type String = [Char]

-- Primitives

foreign import fleet "seq" seq :: a -> b -> b
foreign import fleet "identity" unsafeCoerce :: a -> b
foreign import fleet "oneShot" oneShot :: (a -> b) -> a -> b
foreign import fleet "raise" raise :: a -> b
foreign import fleet "raiseIO" raiseIO :: a -> IO b
foreign import fleet "returnIO" returnIO :: a -> IO a
foreign import fleet "bindIO" bindIO :: IO a -> (a -> IO b) -> IO b
foreign import fleet "thenIO" thenIO :: IO a -> IO b -> IO b
foreign import fleet "returnIO" returnST :: a -> ST s a
foreign import fleet "bindST" bindST :: ST s a -> (a -> ST s b) -> ST s b
foreign import fleet "thenST" thenST :: ST s a -> ST s b -> ST s b

foreign import fleet "identity" ord :: Char -> Int
foreign import fleet "identity" unsafeChr :: Int -> Char
foreign import fleet "identity" intToInteger :: Int -> Integer
foreign import fleet "identity" intToWord :: Int -> Word
foreign import fleet "identity" wordToInt :: Word -> Int
foreign import prim "int.unbox" integerToInt :: Integer -> Int
foreign import prim "integer.from_word" wordToInteger :: Word -> Integer
foreign import prim "con.tag" conTag :: a -> Int
foreign import prim "con.from_tag" tagToCon :: Int -> a
foreign import prim "value.same" sameObject :: a -> a -> Bool

foreign import prim "int.add" addInt :: Int -> Int -> Int
foreign import prim "int.sub" subInt :: Int -> Int -> Int
foreign import prim "int.mul" mulInt :: Int -> Int -> Int
foreign import prim "int.quot" quotInt :: Int -> Int -> Int
foreign import prim "int.rem" remInt :: Int -> Int -> Int
foreign import prim "int.div" divInt :: Int -> Int -> Int
foreign import prim "int.mod" modInt :: Int -> Int -> Int
foreign import prim "int.and" andInt :: Int -> Int -> Int
foreign import prim "int.or" orInt :: Int -> Int -> Int
foreign import prim "int.xor" xorInt :: Int -> Int -> Int
foreign import prim "int.shl" shlInt :: Int -> Int -> Int
foreign import prim "int.shr" shrInt :: Int -> Int -> Int
foreign import prim "int.eq" eqInt :: Int -> Int -> Bool
foreign import prim "int.ne" neInt :: Int -> Int -> Bool
foreign import prim "int.lt" ltInt :: Int -> Int -> Bool
foreign import prim "int.le" leInt :: Int -> Int -> Bool
foreign import prim "int.gt" gtInt :: Int -> Int -> Bool
foreign import prim "int.ge" geInt :: Int -> Int -> Bool

foreign import prim "integer.add" addInteger :: Integer -> Integer -> Integer
foreign import prim "integer.sub" subInteger :: Integer -> Integer -> Integer
foreign import prim "integer.mul" mulInteger :: Integer -> Integer -> Integer
foreign import prim "integer.eq" eqInteger :: Integer -> Integer -> Bool
foreign import prim "integer.ne" neInteger :: Integer -> Integer -> Bool
foreign import prim "integer.lt" ltInteger :: Integer -> Integer -> Bool
foreign import prim "integer.le" leInteger :: Integer -> Integer -> Bool
foreign import prim "integer.shl" shlInteger :: Integer -> Int -> Integer
foreign import prim "integer.shr" shrInteger :: Integer -> Int -> Integer
foreign import prim "integer.bit_length" bitLength :: Integer -> Int

foreign import prim "bytes.length" bytesLength :: Bytes -> Int
foreign import prim "bytes.index8" indexByte :: Bytes -> Int -> Int

-- Functions

id :: a -> a
id x = x

const :: a -> b -> a
const x _ = x

(.) :: (b -> c) -> (a -> b) -> a -> c
(.) f g = \x -> f (g x)
{-# INLINE (.) #-}

flip :: (a -> b -> c) -> b -> a -> c
flip f x y = f y x

($), ($!) :: (a -> b) -> a -> b
f $ x = f x
f $! x = x `seq` f x

until :: (a -> Bool) -> (a -> a) -> a -> a
until done next x = if done x then x else until done next (next x)

asTypeOf :: a -> a -> a
asTypeOf x _ = x

coerce :: Coercible a b => a -> b
coerce x = unsafeCoerce x

(&&), (||) :: Bool -> Bool -> Bool
x && y = if x then y else False
x || y = if x then True else y
{-# INLINE (&&) #-}
{-# INLINE (||) #-}

not :: Bool -> Bool
not x = if x then False else True

otherwise :: Bool
otherwise = True

maybe :: b -> (a -> b) -> Maybe a -> b
maybe z _ Nothing = z
maybe _ f (Just x) = f x

either :: (a -> c) -> (b -> c) -> Either a b -> c
either f _ (Left x) = f x
either _ g (Right y) = g y

fst :: (a, b) -> a
fst (x, _) = x

snd :: (a, b) -> b
snd (_, y) = y

curry :: ((a, b) -> c) -> a -> b -> c
curry f x y = f (x, y)

uncurry :: (a -> b -> c) -> (a, b) -> c
uncurry f ~(x, y) = f x y

-- Lists and strings

build :: (forall b. (a -> b -> b) -> b -> b) -> [a]
build produce = produce cons []

-- | 'build' in front of a list, which is shared and not copied unless a fold takes the result.
augment, augmentFused :: (forall b. (a -> b -> b) -> b -> b) -> [a] -> [a]
augment produce rest = produce cons rest
augmentFused produce rest = build (\c n -> produce c (foldrList c n rest))
{-# FUSE augment = augmentFused #-}

-- A top-level function, so that every fold that appends shares one specialisation.
cons :: a -> [a] -> [a]
cons x xs = x : xs

foldrList :: (a -> b -> b) -> b -> [a] -> b
foldrList f z list = go list
  where
    go [] = z
    go (x : xs) = f x (go xs)

map, mapFused :: (a -> b) -> [a] -> [b]
map _ [] = []
map f (x : xs) = f x : map f xs
mapFused f xs = build (\c n -> foldrList (\x r -> c (f x) r) n xs)
{-# FUSE map = mapFused #-}

(++), appendFused :: [a] -> [a] -> [a]
[] ++ ys = ys
(x : xs) ++ ys = x : (xs ++ ys)
appendFused xs ys = augment (\c n -> foldrList c n xs) ys
{-# FUSE (++) = appendFused #-}

eqString :: String -> String -> Bool
eqString [] [] = True
eqString (x : xs) (y : ys) = eqInt (ord x) (ord y) && eqString xs ys
eqString _ _ = False

unpackString :: Bytes -> String
unpackString bytes = unpackUtf8 bytes 0 (bytesLength bytes) []
{-# NOINLINE unpackString #-}

-- | Decodes the bytes between two offsets in front of a string. It works a block at a time,
-- which costs one thunk for the block and none for each character.
unpackUtf8 :: Bytes -> Int -> Int -> String -> String
unpackUtf8 !bytes !from !to rest
  | from >= to = rest
  | to - from <= 128 = unpackBackwards bytes from (to - 1) rest
  | otherwise =
      let !next = utf8Start bytes from (from + 128)
      in unpackBackwards bytes from (next - 1) (unpackUtf8 bytes next to rest)

unpackBackwards :: Bytes -> Int -> Int -> String -> String
unpackBackwards !bytes !from !at rest
  | byte < 0x80 = emit at byte
  | otherwise = let !start = utf8Start bytes from at in emit start (decodeUtf8 bytes start at)
  where
    !byte = indexByte bytes at
    emit !start !code =
      let !c = unsafeChr code
      in if start <= from then c : rest else unpackBackwards bytes from (start - 1) (c : rest)

-- | Where the character that covers an offset starts. A stray continuation byte stands alone.
utf8Start :: Bytes -> Int -> Int -> Int
utf8Start bytes from at = go at
  where
    go i
      | andInt (indexByte bytes i) 0xC0 /= 0x80 = if indexByte bytes i < 0x80 then at else i
      | i <= from || at - i == 3 = at
      | otherwise = go (i - 1)

-- | A byte that is no part of a character becomes a lone surrogate, as in GHC's file names.
decodeUtf8 :: Bytes -> Int -> Int -> Int
decodeUtf8 bytes first final
  | first == final = 0xDC00 + indexByte bytes first
  | otherwise = go (first + 1) (andInt (indexByte bytes first) (shrInt 0x3F (final - first)))
  where
    go !i !code
      | i > final = code
      | otherwise = go (i + 1) (orInt (shlInt code 6) (andInt (indexByte bytes i) 0x3F))

class IsString a where
  fromString :: String -> a

-- Failure

-- | What the library raises. The machine raises integers; Lazyvm.Exception gives both their types.
data Failure
  = ErrorFailure String CallStack
  | PatternFailure String
  | MethodFailure String
  | SelectorFailure String
  | ConstructionFailure String
  | UserFailure String
  | ZeroDenominator
  | Thrown ThrownValue

-- | A SomeException, which this module cannot name.
data ThrownValue

error :: HasCallStack => String -> a
error message = raise (ErrorFailure message currentCallStack)
{-# NOINLINE error #-}

undefined :: HasCallStack => a
undefined = raise (ErrorFailure "Prelude.undefined" currentCallStack)
{-# NOINLINE undefined #-}

errorWithoutStackTrace :: String -> a
errorWithoutStackTrace message = raise (ErrorFailure message EmptyCallStack)

patternFail, noMethod, recordSelectorFail, recordConFail :: Bytes -> a
patternFail message = raise (PatternFailure (unpackString message))
noMethod message = raise (MethodFailure (unpackString message))
recordSelectorFail message = raise (SelectorFailure (unpackString message))
recordConFail message = raise (ConstructionFailure (unpackString message))

class HasCallStack where
  currentCallStack :: CallStack

data CallStack
  = EmptyCallStack
  | PushCallStack String SrcLoc CallStack
  | FreezeCallStack CallStack

data SrcLoc = SrcLoc
  { srcLocPackage, srcLocModule, srcLocFile :: String
  , srcLocStartLine, srcLocStartCol, srcLocEndLine, srcLocEndCol :: Int
  } deriving Eq

emptyCallStack :: CallStack
emptyCallStack = EmptyCallStack

pushCallStack :: (String, SrcLoc) -> CallStack -> CallStack
pushCallStack _ frozen@(FreezeCallStack _) = frozen
pushCallStack (function, place) stack = PushCallStack function place stack

pushCallSite :: String -> String -> String -> Int -> Int -> Int -> Int -> CallStack -> CallStack
pushCallSite function home file line column endLine endColumn stack =
  pushCallStack (function, SrcLoc package name file line column endLine endColumn) stack
  where
    -- A home is @package:Module@, or only the module. The package of an executable has a slash.
    (package, name) = case (around ':' home, around '/' home) of
      (Nothing, _) -> ("main", home)
      (Just (_, rest), Just _) -> ("main", rest)
      (Just parts, Nothing) -> parts
    around :: Char -> String -> Maybe (String, String)
    around _ [] = Nothing
    around mark (c : rest)
      | c == mark = Just ([], rest)
      | Just (before, after) <- around mark rest = Just (c : before, after)
      | True = Nothing
{-# NOINLINE pushCallSite #-}

-- Equality and order

class Eq a where
  {-# MINIMAL (==) | (/=) #-}
  (==), (/=) :: a -> a -> Bool
  x == y = not (x /= y)
  x /= y = not (x == y)

class Eq a => Ord a where
  {-# MINIMAL compare | (<=) #-}
  compare :: a -> a -> Ordering
  (<), (<=), (>), (>=) :: a -> a -> Bool
  max, min :: a -> a -> a

  compare x y
    | x == y = EQ
    | x <= y = LT
    | otherwise = GT
  x < y = case compare x y of { LT -> True; _ -> False }
  x <= y = case compare x y of { GT -> False; _ -> True }
  x > y = case compare x y of { GT -> True; _ -> False }
  x >= y = case compare x y of { LT -> False; _ -> True }
  max x y = if x <= y then y else x
  min x y = if x <= y then x else y

compareInt :: Int -> Int -> Ordering
compareInt x y
  | ltInt x y = LT
  | eqInt x y = EQ
  | otherwise = GT
{-# INLINE compareInt #-}

-- | Lexicographic order: the second comparison counts only after a tie.
thenCompare :: Ordering -> Ordering -> Ordering
thenCompare EQ next = next
thenCompare decided _ = decided
{-# INLINE thenCompare #-}

instance Eq Int where
  x == y = eqInt x y
  x /= y = neInt x y

instance Ord Int where
  compare x y = compareInt x y
  x < y = ltInt x y
  x <= y = leInt x y
  x > y = gtInt x y
  x >= y = geInt x y
  max x y = if leInt x y then y else x
  min x y = if leInt x y then x else y

instance Eq Integer where
  x == y = eqInteger x y
  x /= y = neInteger x y

instance Ord Integer where
  compare x y
    | ltInteger x y = LT
    | eqInteger x y = EQ
    | otherwise = GT
  x < y = ltInteger x y
  x <= y = leInteger x y
  x > y = x `seq` ltInteger y x
  x >= y = x `seq` leInteger y x
  max x y = if leInteger x y then y else x
  min x y = if leInteger x y then x else y

instance Eq Char where
  x == y = eqInt (ord x) (ord y)
  x /= y = neInt (ord x) (ord y)

instance Ord Char where
  compare x y = compareInt (ord x) (ord y)
  x < y = ltInt (ord x) (ord y)
  x <= y = leInt (ord x) (ord y)
  x > y = gtInt (ord x) (ord y)
  x >= y = geInt (ord x) (ord y)

instance Eq Bool where
  x == y = if x then y else not y
  x /= y = if x then not y else y

instance Ord Bool where
  compare x y = compareInt (conTag x) (conTag y)

instance Eq Ordering where
  x == y = eqInt (conTag x) (conTag y)
  x /= y = neInt (conTag x) (conTag y)

instance Ord Ordering where
  compare x y = compareInt (conTag x) (conTag y)

instance Eq () where
  () == () = True

instance Ord () where
  compare () () = EQ

instance Eq a => Eq [a] where
  xs == ys = eqList xs ys
  xs /= ys = not (eqList xs ys)

eqList :: Eq a => [a] -> [a] -> Bool
eqList [] [] = True
eqList (x : xs) (y : ys) = x == y && eqList xs ys
eqList _ _ = False

instance Ord a => Ord [a] where
  compare xs ys = compareList xs ys

compareList :: Ord a => [a] -> [a] -> Ordering
compareList [] [] = EQ
compareList [] (_ : _) = LT
compareList (_ : _) [] = GT
compareList (x : xs) (y : ys) = case compare x y of
  EQ -> compareList xs ys
  decided -> decided

instance (Eq a, Eq b) => Eq (a, b) where
  (a, b) == (a', b') = a == a' && b == b'

deriving instance (Ord a, Ord b) => Ord (a, b)

-- Numbers

class Num a where
  {-# MINIMAL (+), (*), abs, signum, fromInteger, (negate | (-)) #-}
  (+), (-), (*) :: a -> a -> a
  negate, abs, signum :: a -> a
  fromInteger :: Integer -> a
  -- See Note [Hidden methods].
  fromInt :: Int -> a
  fromWord :: Word -> a

  x - y = x + negate y
  negate x = 0 - x
  fromInt n = fromInteger (intToInteger n)
  fromWord n = fromInteger (wordToInteger n)

instance Num Int where
  x + y = addInt x y
  x - y = subInt x y
  x * y = mulInt x y
  negate x = subInt 0 x
  abs x = if ltInt x 0 then subInt 0 x else x
  signum x = conTag (compareInt x 0) - 1
  fromInteger n = integerToInt n
  fromInt n = n
  fromWord n = wordToInt n

instance Num Integer where
  x + y = addInteger x y
  x - y = subInteger x y
  x * y = mulInteger x y
  negate x = subInteger 0 x
  abs x = if ltInteger x 0 then subInteger 0 x else x
  signum x = intToInteger (conTag (compare x 0) - 1)
  fromInteger n = n
  fromInt n = intToInteger n
  fromWord n = wordToInteger n

subtract :: Num a => a -> a -> a
subtract x y = y - x

-- Functors and monads

class Functor f where
  fmap :: (a -> b) -> f a -> f b
  (<$) :: a -> f b -> f a
  x <$ m = fmap (\_ -> x) m

class Functor f => Applicative f where
  {-# MINIMAL pure, ((<*>) | liftA2) #-}
  pure :: a -> f a
  (<*>) :: f (a -> b) -> f a -> f b
  liftA2 :: (a -> b -> c) -> f a -> f b -> f c
  (*>) :: f a -> f b -> f b
  (<*) :: f a -> f b -> f a

  mf <*> mx = liftA2 id mf mx
  liftA2 f mx my = fmap f mx <*> my
  mx *> my = (id <$ mx) <*> my
  mx <* my = liftA2 const mx my

class Applicative m => Monad m where
  (>>=) :: m a -> (a -> m b) -> m b
  (>>) :: m a -> m b -> m b
  return :: a -> m a

  m >> next = m >>= \_ -> next
  return x = pure x

class Monad m => MonadFail m where
  fail :: String -> m a

class Applicative f => Alternative f where
  empty :: f a
  (<|>) :: f a -> f a -> f a
  some, many :: f a -> f [a]

  some p = let more = liftA2 (:) p (more <|> pure []) in more
  many p = let more = liftA2 (:) p more <|> pure [] in more

class (Alternative m, Monad m) => MonadPlus m where
  mzero :: m a
  mplus :: m a -> m a -> m a

  mzero = empty
  mplus x y = x <|> y

(<$>) :: Functor f => (a -> b) -> f a -> f b
f <$> m = fmap f m
{-# INLINE (<$>) #-}

(=<<) :: Monad m => (a -> m b) -> m a -> m b
f =<< m = m >>= f
{-# INLINE (=<<) #-}

when, unless :: Applicative f => Bool -> f () -> f ()
when condition action = if condition then action else pure ()
unless condition action = if condition then pure () else action
{-# INLINE when #-}
{-# INLINE unless #-}

instance Functor [] where
  fmap f xs = map f xs

instance Applicative [] where
  pure x = [x]
  fs <*> xs = [f x | f <- fs, x <- xs]
  liftA2 f xs ys = [f x y | x <- xs, y <- ys]
  xs *> ys = [y | _ <- xs, y <- ys]

instance Monad [] where
  xs >>= f = [y | x <- xs, y <- f x]
  {-# INLINE (>>=) #-}
  xs >> ys = [y | _ <- xs, y <- ys]
  {-# INLINE (>>) #-}

instance MonadFail [] where
  fail _ = []

instance Alternative [] where
  empty = []
  xs <|> ys = xs ++ ys

instance MonadPlus []

instance Functor Maybe where
  fmap _ Nothing = Nothing
  fmap f (Just x) = Just (f x)

instance Applicative Maybe where
  pure x = Just x
  Just f <*> m = fmap f m
  Nothing <*> _ = Nothing
  liftA2 f (Just x) (Just y) = Just (f x y)
  liftA2 _ _ _ = Nothing
  Just _ *> m = m
  Nothing *> _ = Nothing

instance Monad Maybe where
  Just x >>= f = f x
  Nothing >>= _ = Nothing

instance MonadFail Maybe where
  fail _ = Nothing

instance Alternative Maybe where
  empty = Nothing
  Nothing <|> m = m
  m <|> _ = m

instance MonadPlus Maybe

instance Functor (Either e) where
  fmap _ (Left e) = Left e
  fmap f (Right x) = Right (f x)

instance Applicative (Either e) where
  pure x = Right x
  Left e <*> _ = Left e
  Right f <*> m = fmap f m
  Left e *> _ = Left e
  Right _ *> m = m

instance Monad (Either e) where
  Left e >>= _ = Left e
  Right x >>= f = f x

instance Functor NonEmpty where
  fmap f ~(x :| xs) = f x :| map f xs

instance Applicative NonEmpty where
  pure x = x :| []
  fs <*> xs = fs >>= \f -> fmap f xs

instance Monad NonEmpty where
  ~(x :| xs) >>= f = y :| ys ++ [z | next <- xs, let ~(w :| ws) = f next, z <- w : ws]
    where y :| ys = f x

instance Functor ((->) r) where
  fmap f g = \r -> f (g r)

instance Applicative ((->) r) where
  pure x = \_ -> x
  f <*> g = \r -> f r (g r)
  liftA2 h f g = \r -> h (f r) (g r)

instance Monad ((->) r) where
  f >>= k = \r -> k (f r) r

instance Functor ((,) c) where
  fmap f (c, x) = (c, f x)

instance Functor IO where
  fmap f m = bindIO m (\x -> returnIO (f x))
  x <$ m = thenIO m (returnIO x)

instance Applicative IO where
  pure x = returnIO x
  mf <*> mx = bindIO mf (\f -> bindIO mx (\x -> returnIO (f x)))
  liftA2 f mx my = bindIO mx (\x -> bindIO my (\y -> returnIO (f x y)))
  (*>) = thenIO
  mx <* my = bindIO mx (\x -> thenIO my (returnIO x))

instance Monad IO where
  (>>=) = bindIO
  (>>) = thenIO
  return = returnIO

instance MonadFail IO where
  fail message = raiseIO (UserFailure message)

instance Functor (ST s) where
  fmap f m = bindST m (\x -> returnST (f x))
  x <$ m = thenST m (returnST x)

instance Applicative (ST s) where
  pure x = returnST x
  mf <*> mx = bindST mf (\f -> bindST mx (\x -> returnST (f x)))
  liftA2 f mx my = bindST mx (\x -> bindST my (\y -> returnST (f x y)))
  (*>) = thenST
  mx <* my = bindST mx (\x -> thenST my (returnST x))

instance Monad (ST s) where
  (>>=) = bindST
  (>>) = thenST
  return = returnST

instance MonadFail (ST s) where
  fail message = errorWithoutStackTrace message
