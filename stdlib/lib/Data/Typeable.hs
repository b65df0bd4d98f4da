{-# LANGUAGE PolyKinds, ScopedTypeVariables, TypeOperators #-}
-- | Types as values, and casts that check them.
module Data.Typeable
  ( Typeable, typeOf, typeRep, (:~:) (..), (:~~:) (..), cast, eqT, gcast, gcast1, gcast2, Proxy (..)
  , TypeRep, rnfTypeRep, showsTypeRep, mkFunTy, funResultTy, splitTyConApp, typeRepArgs, typeRepTyCon
  , TyCon, tyConModule, tyConName, rnfTyCon, typeOf1, typeOf2, typeOf3, typeOf4, typeOf5, typeOf6, typeOf7
  , {-# YIELDING #-}, heqT, tyConPackage, tyConFingerprint, typeRepFingerprint
  ) where

import Data.Proxy
import Data.Type.Equality ((:~:) (..), (:~~:) (..))
import GHC.Fingerprint
import Lazyvm.Base (unsafeCoerce)
import Lazyvm.Typeable

-- | Converts a value if the two types that the proxies name are one.
castIfSame :: (Typeable a, Typeable b) => Proxy a -> Proxy b -> x -> Maybe y
castIfSame from to x = if typeRep from == typeRep to then Just (unsafeCoerce x) else Nothing

eqT :: forall a b. (Typeable a, Typeable b) => Maybe (a :~: b)
eqT = castIfSame (Proxy :: Proxy a) (Proxy :: Proxy b) (Refl :: a :~: a)

heqT :: forall a b. (Typeable a, Typeable b) => Maybe (a :~~: b)
heqT = castIfSame (Proxy :: Proxy a) (Proxy :: Proxy b) (HRefl :: a :~~: a)

gcast :: forall a b c. (Typeable a, Typeable b) => c a -> Maybe (c b)
gcast = castIfSame (Proxy :: Proxy a) (Proxy :: Proxy b)

gcast1 :: forall c t u a. (Typeable t, Typeable u) => c (t a) -> Maybe (c (u a))
gcast1 = castIfSame (Proxy :: Proxy t) (Proxy :: Proxy u)

gcast2 :: forall c t u a b. (Typeable t, Typeable u) => c (t a b) -> Maybe (c (u a b))
gcast2 = castIfSame (Proxy :: Proxy t) (Proxy :: Proxy u)

typeOf1 :: forall t a. Typeable t => t a -> TypeRep
typeOf1 _ = typeRep (Proxy :: Proxy t)

typeOf2 :: forall t a b. Typeable t => t a b -> TypeRep
typeOf2 _ = typeRep (Proxy :: Proxy t)

typeOf3 :: forall t a b c. Typeable t => t a b c -> TypeRep
typeOf3 _ = typeRep (Proxy :: Proxy t)

typeOf4 :: forall t a b c d. Typeable t => t a b c d -> TypeRep
typeOf4 _ = typeRep (Proxy :: Proxy t)

typeOf5 :: forall t a b c d e. Typeable t => t a b c d e -> TypeRep
typeOf5 _ = typeRep (Proxy :: Proxy t)

typeOf6 :: forall t a b c d e f. Typeable t => t a b c d e f -> TypeRep
typeOf6 _ = typeRep (Proxy :: Proxy t)

typeOf7 :: forall t a b c d e f g. Typeable t => t a b c d e f g -> TypeRep
typeOf7 _ = typeRep (Proxy :: Proxy t)

showsTypeRep :: TypeRep -> ShowS
showsTypeRep rep = shows rep

typeRepTyCon :: TypeRep -> TyCon
typeRepTyCon rep = fst (splitTyConApp rep)

typeRepArgs :: TypeRep -> [TypeRep]
typeRepArgs rep = snd (splitTyConApp rep)

arrow :: TypeRep
arrow = typeOf2 not

mkFunTy :: TypeRep -> TypeRep -> TypeRep
mkFunTy from to = AppRep (AppRep arrow from) to

funResultTy :: TypeRep -> TypeRep -> Maybe TypeRep
funResultTy (AppRep (AppRep con from) to) argument | con == arrow && from == argument = Just to
funResultTy _ _ = Nothing

rnfTypeRep :: TypeRep -> ()
rnfTypeRep (ConRep con) = rnfTyCon con
rnfTypeRep (AppRep function argument) = rnfTypeRep function `seq` rnfTypeRep argument

rnfTyCon :: TyCon -> ()
rnfTyCon (TyCon name home _) = foldr seq () (name ++ home)

tyConFingerprint :: TyCon -> Fingerprint
tyConFingerprint con = fingerprintString (tyConHome con ++ ' ' : tyConName con)

typeRepFingerprint :: TypeRep -> Fingerprint
typeRepFingerprint (ConRep con) = tyConFingerprint con
typeRepFingerprint (AppRep function argument) = fingerprintFingerprints (map typeRepFingerprint [function, argument])
