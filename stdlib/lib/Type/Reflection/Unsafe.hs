{-# LANGUAGE PolyKinds #-}
-- | The fingerprints of types, and ways to make types whose kinds nothing checks.
module Type.Reflection.Unsafe
  ( TypeRep, TyCon, mkTyCon, mkTrCon, mkTrApp, tyConFingerprint, typeRepFingerprint, someTypeRepFingerprint
  , KindRep (..), TypeLitSort (..), tyConKindRep, tyConKindArgs
  ) where

import Data.Typeable (tyConFingerprint)
import qualified Data.Typeable as Plain
import GHC.Fingerprint.Type (Fingerprint)
import Lazyvm.Base (unsafeCoerce)
import Lazyvm.Representation (RuntimeRep)
import Lazyvm.Typeable (SomeTypeRep (ConRep), conTypeRep, withoutKinds)
import Type.Reflection

data KindRep
  = KindRepTyConApp TyCon [KindRep] | KindRepVar !Int | KindRepApp KindRep KindRep | KindRepFun KindRep KindRep
  | KindRepTYPE !RuntimeRep | KindRepTypeLit TypeLitSort String
  deriving Show

data TypeLitSort = TypeLitSymbol | TypeLitNat | TypeLitChar
  deriving Show

tyConKindRep :: TyCon -> KindRep
tyConKindRep _ = withoutKinds "tyConKindRep"

tyConKindArgs :: TyCon -> Int
tyConKindArgs _ = withoutKinds "tyConKindArgs"

-- | Takes a package, a module and a name. It keeps no kind.
mkTyCon :: String -> String -> String -> Int -> KindRep -> TyCon
mkTyCon package home name _ _ = someTypeRepTyCon (conTypeRep (if package == "main" || take 7 home == "Lazyvm." then home else package ++ ':' : home) name)

mkTrCon :: TyCon -> [SomeTypeRep] -> TypeRep a
mkTrCon con _ = case ConRep con of SomeTypeRep rep -> unsafeCoerce rep

mkTrApp :: TypeRep f -> TypeRep a -> TypeRep (f a)
mkTrApp = App

typeRepFingerprint :: TypeRep a -> Fingerprint
typeRepFingerprint = someTypeRepFingerprint . SomeTypeRep

someTypeRepFingerprint :: SomeTypeRep -> Fingerprint
someTypeRepFingerprint = Plain.typeRepFingerprint
