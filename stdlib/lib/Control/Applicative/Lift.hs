{-# LANGUAGE DeriveGeneric, DeriveTraversable #-}
-- | Adds pure values to a functor, which gives an applicative that collects errors.
module Control.Applicative.Lift where

import Data.Functor.Constant
import Data.Foldable1 (Foldable1 (foldMap1))
import Lazyvm.Transformer

data Lift f a = Pure a | Other (f a)
  deriving (Functor, Foldable, Traversable, Generic, Generic1)

elimLift :: (a -> r) -> (f a -> r) -> Lift f a -> r
elimLift f _ (Pure x) = f x
elimLift _ g (Other m) = g m

unLift :: Applicative f => Lift f a -> f a
unLift = elimLift pure id

mapLift :: (f a -> g a) -> Lift f a -> Lift g a
mapLift f = elimLift Pure (Other . f)

type Errors e = Lift (Constant e)

runErrors :: Errors e a -> Either e a
runErrors = elimLift Right (Left . getConstant)

failure :: e -> Errors e a
failure e = Other (Constant e)

eitherToErrors :: Either e a -> Errors e a
eitherToErrors = either failure Pure

instance Applicative f => Applicative (Lift f) where
  pure = Pure
  Pure f <*> m = fmap f m
  Other mf <*> m = Other (elimLift (\x -> fmap ($ x) mf) (mf <*>) m)

instance Alternative f => Alternative (Lift f) where
  empty = Other empty
  Other x <|> y = mapLift (x <|>) y
  x <|> _ = x

instance Eq1 f => Eq1 (Lift f) where
  liftEq eq (Pure x) (Pure y) = eq x y
  liftEq eq (Other x) (Other y) = liftEq eq x y
  liftEq _ _ _ = False

instance Ord1 f => Ord1 (Lift f) where
  liftCompare order (Pure x) = elimLift (order x) (\_ -> LT)
  liftCompare order (Other x) = elimLift (\_ -> GT) (liftCompare order x)

instance Read1 f => Read1 (Lift f) where
  liftReadsPrec one list =
    readsData (readsUnaryWith one "Pure" Pure <> readsUnaryWith (liftReadsPrec one list) "Other" Other)

instance Show1 f => Show1 (Lift f) where
  liftShowsPrec one list d = elimLift (showsUnaryWith one "Pure" d) (showsUnaryWith (liftShowsPrec one list) "Other" d)

instance (Eq1 f, Eq a) => Eq (Lift f a) where
  (==) = eq1

instance (Ord1 f, Ord a) => Ord (Lift f a) where
  compare = compare1

instance (Read1 f, Read a) => Read (Lift f a) where
  readsPrec = readsPrec1

instance (Show1 f, Show a) => Show (Lift f a) where
  showsPrec = showsPrec1

instance Foldable1 f => Foldable1 (Lift f) where
  foldMap1 f = elimLift f (foldMap1 f)
