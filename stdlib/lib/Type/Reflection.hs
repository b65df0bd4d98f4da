{-# LANGUAGE GHC2021, AllowAmbiguousTypes, GADTs, PatternSynonyms, RoleAnnotations, ViewPatterns #-}
-- | Types as values, indexed by the types that they stand for.
module Type.Reflection
  ( Typeable, typeRep, withTypeable, (:~:) (..), (:~~:) (..)
  , TypeRep, pattern TypeRep, typeOf, pattern App, pattern Con, pattern Fun
  , typeRepTyCon, rnfTypeRep, eqTypeRep, splitApps
  , SomeTypeRep (SomeTypeRep), someTypeRep, someTypeRepTyCon, rnfSomeTypeRep
  , TyCon, tyConModule, tyConName, rnfTyCon, {-# YIELDING #-}, tyConPackage, pattern Con', typeRepKind
  ) where

import Data.Proxy (Proxy (..))
import Data.Type.Equality
import Data.Typeable (TyCon, Typeable, rnfTyCon, tyConModule, tyConName, tyConPackage)
import qualified Data.Typeable as Plain
import Lazyvm.Base (unsafeCoerce)
import Lazyvm.Literal (Evidence (..), WithDict (..))
import qualified Lazyvm.Typeable as Plain (SomeTypeRep (..), TypeRepOf (..), withoutKinds)
import Lazyvm.Typeable (SomeTypeRep)

type role TypeRep nominal
newtype TypeRep (a :: k) = Indexed Plain.TypeRep deriving (Eq, Ord)

instance Show (TypeRep a) where
  showsPrec d (Indexed rep) = showsPrec d rep

instance TestEquality TypeRep where
  testEquality a b = fmap (\HRefl -> Refl) (eqTypeRep a b)

data Some = forall a. Some (TypeRep a)

pattern SomeTypeRep :: () => forall a. TypeRep a -> SomeTypeRep
pattern SomeTypeRep rep <- (Some . Indexed -> Some rep) where
  SomeTypeRep (Indexed rep) = rep

typeRep :: forall a. Typeable a => TypeRep a
typeRep = Indexed (Plain.typeRep (Proxy @a))

typeOf :: Typeable a => a -> TypeRep a
typeOf _ = typeRep

someTypeRep :: forall proxy a. Typeable a => proxy a -> SomeTypeRep
someTypeRep = Plain.typeRep

withTypeable :: forall a r. TypeRep a -> (Typeable a => r) -> r
withTypeable (Indexed rep) = withDict @(Typeable a) (Plain.TypeRepOf rep)

pattern TypeRep :: forall a. () => Typeable a => TypeRep a
pattern TypeRep <- ((\rep -> withTypeable rep (Evidence @(Typeable a))) -> Evidence) where
  TypeRep = typeRep

eqTypeRep :: forall a b. TypeRep a -> TypeRep b -> Maybe (a :~~: b)
eqTypeRep (Indexed a) (Indexed b) = if a == b then Just (unsafeCoerce (HRefl :: a :~~: a)) else Nothing

data Application t = forall f x. t ~ f x => Application (TypeRep f) (TypeRep x) | Constant TyCon

application :: TypeRep t -> Application t
application (Indexed (Plain.ConRep con)) = Constant con
application (Indexed (Plain.AppRep f x)) = unsafeCoerce (Application (Indexed f) (Indexed x) :: Application [()])

pattern App :: forall t. () => forall f x. t ~ f x => TypeRep f -> TypeRep x -> TypeRep t
pattern App f x <- (application -> Application f x) where
  App (Indexed f) (Indexed x) = Indexed (Plain.AppRep f x)

pattern Con :: TyCon -> TypeRep t
pattern Con con <- (application -> Constant con)

-- | No representation has kind arguments.
pattern Con' :: TyCon -> [SomeTypeRep] -> TypeRep t
pattern Con' con kinds <- Con con@(const [] -> kinds)

pattern Fun :: forall t. () => forall a b. t ~ (a -> b) => TypeRep a -> TypeRep b -> TypeRep t
pattern Fun from to <- App (App (eqTypeRep (typeRep @(->)) -> Just HRefl) from) to where
  Fun from to = App (App typeRep from) to

typeRepTyCon :: TypeRep a -> TyCon
typeRepTyCon (Indexed rep) = Plain.typeRepTyCon rep

typeRepKind :: TypeRep (a :: k) -> TypeRep k
typeRepKind _ = Plain.withoutKinds "typeRepKind"

someTypeRepTyCon :: SomeTypeRep -> TyCon
someTypeRepTyCon = Plain.typeRepTyCon

splitApps :: TypeRep a -> (TyCon, [SomeTypeRep])
splitApps (Indexed rep) = Plain.splitTyConApp rep

rnfTypeRep :: TypeRep a -> ()
rnfTypeRep (Indexed rep) = Plain.rnfTypeRep rep

rnfSomeTypeRep :: SomeTypeRep -> ()
rnfSomeTypeRep = Plain.rnfTypeRep
