-- Comparing, reading and showing a newtype of one field. The including module defines:
--
--   TYPE, CON, NAME   the type less its last parameter, its constructor, and that as a string
--   NEEDS(c, c1)      the context, given a class and its lifted form
--   AROUND_FUNCTOR    if the field is @m (f a)@, or AROUND_PAIR for @m (a, w)@, or neither for @m a@

#if defined(AROUND_FUNCTOR)
#define INNER_EQ (liftEq eq)
#define INNER_COMPARE (liftCompare order)
#define INNER_READ (liftReadsPrec one list) (liftReadList one list)
#define INNER_SHOW (liftShowsPrec one list) (liftShowList one list)
#elif defined(AROUND_PAIR)
#define INNER_EQ (liftEq2 eq (==))
#define INNER_COMPARE (liftCompare2 order compare)
#define INNER_READ (liftReadsPrec2 one list readsPrec readList) (liftReadList2 one list readsPrec readList)
#define INNER_SHOW (liftShowsPrec2 one list showsPrec showList) (liftShowList2 one list showsPrec showList)
#else
#define INNER_EQ eq
#define INNER_COMPARE order
#define INNER_READ one list
#define INNER_SHOW one list
#endif

instance (NEEDS(Eq, Eq1)) => Eq1 (TYPE) where
  liftEq eq (CON x) (CON y) = liftEq INNER_EQ x y

instance (NEEDS(Ord, Ord1)) => Ord1 (TYPE) where
  liftCompare order (CON x) (CON y) = liftCompare INNER_COMPARE x y

instance (NEEDS(Read, Read1)) => Read1 (TYPE) where
  liftReadsPrec one list = readsData (readsUnaryWith (liftReadsPrec INNER_READ) NAME CON)

instance (NEEDS(Show, Show1)) => Show1 (TYPE) where
  liftShowsPrec one list d (CON x) = showsUnaryWith (liftShowsPrec INNER_SHOW) NAME d x

instance (NEEDS(Eq, Eq1), Eq a) => Eq (TYPE a) where
  (==) = eq1

instance (NEEDS(Ord, Ord1), Ord a) => Ord (TYPE a) where
  compare = compare1

instance (NEEDS(Read, Read1), Read a) => Read (TYPE a) where
  readsPrec = readsPrec1

instance (NEEDS(Show, Show1), Show a) => Show (TYPE a) where
  showsPrec = showsPrec1
