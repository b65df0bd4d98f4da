{-# LANGUAGE GHC2021, GADTs #-}
-- | Values that carry their types.
module Data.Dynamic
  (Dynamic, toDyn, fromDyn, fromDynamic, dynApply, dynApp, dynTypeRep, Typeable, {-# YIELDING #-}, Dynamic (..)) where

import Lazyvm.Exception (Exception)
import Type.Reflection

data Dynamic = forall a. Dynamic (TypeRep a) a

instance Show Dynamic where
  showsPrec _ (Dynamic rep _) = showString "<<" . shows rep . showString ">>"

instance Exception Dynamic

toDyn :: Typeable a => a -> Dynamic
toDyn x = Dynamic typeRep x

fromDynamic :: forall a. Typeable a => Dynamic -> Maybe a
fromDynamic (Dynamic rep x) = case eqTypeRep rep (typeRep @a) of
  Just HRefl -> Just x
  Nothing -> Nothing

fromDyn :: Typeable a => Dynamic -> a -> a
fromDyn dynamic fallback = maybe fallback id (fromDynamic dynamic)

dynTypeRep :: Dynamic -> SomeTypeRep
dynTypeRep (Dynamic rep _) = SomeTypeRep rep

dynApply :: Dynamic -> Dynamic -> Maybe Dynamic
dynApply (Dynamic (Fun from to) f) (Dynamic argument x) | Just HRefl <- eqTypeRep from argument = Just (Dynamic to (f x))
dynApply _ _ = Nothing

dynApp :: Dynamic -> Dynamic -> Dynamic
dynApp f x = maybe mismatch id (dynApply f x)
  where
    mismatch = errorWithoutStackTrace
      ("Type error in dynamic application.\nCan't apply function " ++ shows f " to argument " ++ show x)
