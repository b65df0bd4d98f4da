{-# LANGUAGE PolyKinds #-}
-- | The fingerprints of types, and applications of them whose kinds nothing checks.
module Type.Reflection.Unsafe (TypeRep, TyCon, mkTrApp, tyConFingerprint, typeRepFingerprint, someTypeRepFingerprint) where

import Data.Typeable (tyConFingerprint)
import qualified Data.Typeable as Plain
import GHC.Fingerprint.Type (Fingerprint)
import Type.Reflection

mkTrApp :: TypeRep f -> TypeRep a -> TypeRep (f a)
mkTrApp = App

typeRepFingerprint :: TypeRep a -> Fingerprint
typeRepFingerprint = someTypeRepFingerprint . SomeTypeRep

someTypeRepFingerprint :: SomeTypeRep -> Fingerprint
someTypeRepFingerprint = Plain.typeRepFingerprint
