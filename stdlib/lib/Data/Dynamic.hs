{-# LANGUAGE ScopedTypeVariables #-}
-- | Values that carry their types.
module Data.Dynamic (Dynamic, toDyn, fromDyn, fromDynamic, dynApply, dynApp, dynTypeRep, Typeable) where

import Data.Typeable
import Lazyvm.Base (unsafeCoerce)
import Lazyvm.Exception (Exception)

-- | A value of the type that is stored beside it.
data Unknown

data Dynamic = Dynamic TypeRep Unknown

instance Show Dynamic where
  showsPrec _ (Dynamic rep _) = showString "<<" . shows rep . showString ">>"

instance Exception Dynamic

toDyn :: Typeable a => a -> Dynamic
toDyn x = Dynamic (typeOf x) (unsafeCoerce x)

fromDynamic :: forall a. Typeable a => Dynamic -> Maybe a
fromDynamic (Dynamic rep x) = if rep == typeRep (Proxy :: Proxy a) then Just (unsafeCoerce x) else Nothing

fromDyn :: Typeable a => Dynamic -> a -> a
fromDyn dynamic fallback = maybe fallback id (fromDynamic dynamic)

dynTypeRep :: Dynamic -> TypeRep
dynTypeRep (Dynamic rep _) = rep

dynApply :: Dynamic -> Dynamic -> Maybe Dynamic
dynApply (Dynamic function f) (Dynamic argument x) =
  fmap (\result -> Dynamic result (unsafeCoerce f x)) (funResultTy function argument)

dynApp :: Dynamic -> Dynamic -> Dynamic
dynApp f x = maybe mismatch id (dynApply f x)
  where
    mismatch = errorWithoutStackTrace
      ("Type error in dynamic application.\nCan't apply function " ++ shows f " to argument " ++ show x)
