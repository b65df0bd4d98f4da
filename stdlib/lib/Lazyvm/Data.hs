{-# LANGUAGE GHC2021, UndecidableInstances #-}
-- | The class 'Data', with its instances for the library's types. The compiler derives it in terms
-- of the names here.
module Lazyvm.Data where

import Control.Applicative (Const (..), WrappedArrow (..), WrappedMonad (..), ZipList (..))
import Control.Monad (MonadPlus (..))
import Data.Array (Array, Ix, bounds, elems, listArray)
import Data.Array.Byte (ByteArray, MutableByteArray)
import qualified Data.ByteString as Bytes
import qualified Data.ByteString.Lazy as LazyBytes
import Data.Complex (Complex (..))
import Data.Fixed (Fixed (..))
import Data.Functor.Compose (Compose (..))
import Data.Functor.Identity (Identity (..))
import qualified Data.Functor.Product as Functor
import qualified Data.Functor.Sum as Functor
import Data.Int
import qualified Data.IntMap as IntMap
import qualified Data.IntSet as IntSet
import Data.List (elemIndex, find)
import Data.List.NonEmpty (NonEmpty (..))
import qualified Data.Map as Map
import Data.Maybe (listToMaybe)
import Data.Monoid
import Data.Ord (Down (..))
import Data.Ratio (Ratio, denominator, numerator, (%))
import qualified Data.Semigroup as Semigroup
import qualified Data.Sequence as Seq
import qualified Data.Set as Set
import qualified Data.Text as Text
import qualified Data.Text.Lazy as LazyText
import Data.Tree (Tree (..))
import Data.Tuple (Solo (..))
import Data.Typeable
import Data.Version (Version (..))
import Data.Void (Void, absurd)
import Data.Word
import Foreign.C.ConstPtr (ConstPtr (..))
import Foreign.ForeignPtr (ForeignPtr)
import Foreign.Ptr (IntPtr (..), Ptr, WordPtr (..))
import qualified GHC.Generics as Generics
import Numeric.Natural (Natural)

class Typeable a => Data a where
  gfoldl :: (forall d b. Data d => c (d -> b) -> d -> c b) -> (forall g. g -> c g) -> a -> c a
  gfoldl _ start x = start x

  gunfold :: (forall b r. Data b => c (b -> r) -> c r) -> (forall r. r -> c r) -> Constr -> c a
  toConstr :: a -> Constr
  dataTypeOf :: a -> DataType

  dataCast1 :: Typeable t => (forall d. Data d => c (t d)) -> Maybe (c a)
  dataCast1 _ = Nothing

  dataCast2 :: Typeable t => (forall d e. (Data d, Data e) => c (t d e)) -> Maybe (c a)
  dataCast2 _ = Nothing

  gmapT :: (forall b. Data b => b -> b) -> a -> a
  gmapT f x = runIdentity (gfoldl (\(Identity build) part -> Identity (build (f part))) Identity x)

  gmapQl :: forall r r'. (r -> r' -> r) -> r -> (forall d. Data d => d -> r') -> a -> r
  gmapQl combine start f x = foldl combine start (gmapQ f x)

  gmapQr :: forall r r'. (r' -> r -> r) -> r -> (forall d. Data d => d -> r') -> a -> r
  gmapQr combine end f x = foldr combine end (gmapQ f x)

  gmapQ :: (forall d. Data d => d -> u) -> a -> [u]
  gmapQ f x = getConst (gfoldl (\(Const before) part -> Const (before . (f part :))) (\_ -> Const id) x) []

  gmapQi :: forall u. Int -> (forall d. Data d => d -> u) -> a -> u
  gmapQi index f x = gmapQ f x !! index

  gmapM :: forall m. Monad m => (forall d. Data d => d -> m d) -> a -> m a
  gmapM f x = gfoldl (\before part -> before >>= \build -> fmap build (f part)) return x

  gmapMp :: forall m. MonadPlus m => (forall d. Data d => d -> m d) -> a -> m a
  gmapMp f x = changing False f x

  gmapMo :: forall m. MonadPlus m => (forall d. Data d => d -> m d) -> a -> m a
  gmapMo f x = changing True f x

-- | A value that is being rebuilt, and whether any part of it has changed.
newtype Changed m a = Changed (m (a, Bool))

-- | Changes each part for which the action succeeds, or only the first. Fails if there is none.
changing :: forall m a. (Data a, MonadPlus m) => Bool -> (forall d. Data d => d -> m d) -> a -> m a
changing once f x = case gfoldl step (\build -> Changed (return (build, False))) x of
  Changed whole -> whole >>= \(result, changed) -> if changed then return result else mzero
  where
    step :: Data d => Changed m (d -> b) -> d -> Changed m b
    step (Changed before) part = Changed $ before >>= \(build, changed) ->
      let kept = return (build part, changed)
      in if once && changed then kept else fmap (\new -> (build new, True)) (f part) `mplus` kept

castOver1 :: (Typeable t, Typeable u, Data a) => (forall d. Data d => c (t d)) -> Maybe (c (u a))
castOver1 f = gcast1 f

castOver2 :: (Typeable t, Typeable u, Data a, Data b) => (forall d e. (Data d, Data e) => c (t d e)) -> Maybe (c (u a b))
castOver2 f = gcast2 f

fromConstr :: Data a => Constr -> a
fromConstr = fromConstrB (errorWithoutStackTrace "Data.Data.fromConstr")

fromConstrB :: Data a => (forall d. Data d => d) -> Constr -> a
fromConstrB part constr = runIdentity (gunfold (\(Identity build) -> Identity (build part)) Identity constr)

fromConstrM :: forall m a. (Monad m, Data a) => (forall d. Data d => m d) -> Constr -> m a
fromConstrM part constr = gunfold (\before -> before >>= \build -> fmap build part) return constr

data DataType = DataType { tycon :: String, datarep :: DataRep } deriving Show

data DataRep = AlgRep [Constr] | IntRep | FloatRep | CharRep | NoRep deriving (Eq, Show)

data Constr = Constr
  { constrRep :: ConstrRep, showConstr :: String, constrFields :: [String], constrFixity :: Fixity, constrType :: DataType }

instance Eq Constr where
  a == b = constrRep a == constrRep b

instance Show Constr where
  show = showConstr

data ConstrRep = AlgConstr ConIndex | IntConstr Integer | FloatConstr Rational | CharConstr Char deriving (Eq, Show)

type ConIndex = Int

data Fixity = Prefix | Infix deriving (Eq, Show)

dataTypeName :: DataType -> String
dataTypeName = tycon

dataTypeRep :: DataType -> DataRep
dataTypeRep = datarep

mkDataType :: String -> [Constr] -> DataType
mkDataType name constrs = DataType name (AlgRep constrs)

mkIntType, mkFloatType, mkCharType, mkNoRepType :: String -> DataType
mkIntType name = DataType name IntRep
mkFloatType name = DataType name FloatRep
mkCharType name = DataType name CharRep
mkNoRepType name = DataType name NoRep

-- | 'dataTypeOf', from the name of each constructor, its labels, and whether it is infix.
described :: String -> [(String, [String], Bool)] -> a -> DataType
described name constrs = \_ -> whole
  where
    whole = mkDataType name (zipWith constr [1 ..] constrs)
    constr index (text, labels, isInfix) = mkConstrTag whole text index labels (if isInfix then Infix else Prefix)
{-# NOINLINE described #-}

mkConstrTag :: DataType -> String -> Int -> [String] -> Fixity -> Constr
mkConstrTag whole name index labels fixity = Constr (AlgConstr index) name labels fixity whole

mkConstr :: DataType -> String -> [String] -> Fixity -> Constr
mkConstr whole name = mkConstrTag whole name (maybe missing (+ 1) (elemIndex name (map showConstr (dataTypeConstrs whole))))
  where missing = errorWithoutStackTrace ("Data.Data.mkConstr: couldn't find constructor " ++ name)

primitiveConstr :: String -> DataRep -> DataType -> String -> ConstrRep -> Constr
primitiveConstr function wanted whole text rep
  | datarep whole == wanted = Constr rep text (unsupported "constrFields" whole) (unsupported "constrFixity" whole) whole
  | otherwise = unsupported function whole

unsupported :: String -> DataType -> a
unsupported function whole = errorWithoutStackTrace ("Data.Data." ++ function ++ " is not supported for " ++ tycon whole)

mkIntegralConstr :: (Integral a, Show a) => DataType -> a -> Constr
mkIntegralConstr whole n = primitiveConstr "mkIntegralConstr" IntRep whole (show n) (IntConstr (toInteger n))

mkRealConstr :: (Real a, Show a) => DataType -> a -> Constr
mkRealConstr whole x = primitiveConstr "mkRealConstr" FloatRep whole (show x) (FloatConstr (toRational x))

mkCharConstr :: DataType -> Char -> Constr
mkCharConstr whole c = primitiveConstr "mkCharConstr" CharRep whole (show c) (CharConstr c)

dataTypeConstrs :: DataType -> [Constr]
dataTypeConstrs (DataType _ (AlgRep constrs)) = constrs
dataTypeConstrs whole = unsupported "dataTypeConstrs" whole

indexConstr :: DataType -> ConIndex -> Constr
indexConstr whole index = dataTypeConstrs whole !! (index - 1)

maxConstrIndex :: DataType -> ConIndex
maxConstrIndex = length . dataTypeConstrs

constrIndex :: Constr -> ConIndex
constrIndex constr = case constrRep constr of
  AlgConstr index -> index
  _ -> unsupported "constrIndex" (constrType constr)

isAlgType, isNorepType :: DataType -> Bool
isAlgType whole = case datarep whole of { AlgRep _ -> True; _ -> False }
isNorepType whole = datarep whole == NoRep

repConstr :: DataType -> ConstrRep -> Constr
repConstr whole (AlgConstr index) = indexConstr whole index
repConstr whole (IntConstr n) = mkIntegralConstr whole n
repConstr whole (FloatConstr x) = mkRealConstr whole x
repConstr whole (CharConstr c) = mkCharConstr whole c

readConstr :: DataType -> String -> Maybe Constr
readConstr whole text = case datarep whole of
  AlgRep constrs -> find ((== text) . showConstr) constrs
  IntRep -> mkIntegralConstr whole <$> (parsed :: Maybe Integer)
  FloatRep -> mkRealConstr whole <$> (parsed :: Maybe Double)
  CharRep -> mkCharConstr whole <$> parsed
  NoRep -> Nothing
  where
    parsed :: Read a => Maybe a
    parsed = listToMaybe [x | (x, "") <- reads text]

tyconUQname, tyconModule :: String -> String
tyconUQname = reverse . takeWhile (/= '.') . reverse
tyconModule = reverse . drop 1 . dropWhile (/= '.') . reverse

-- | The number in a constructor of a numeric type.
integerIn :: Num a => Constr -> a
integerIn constr = case constrRep constr of
  IntConstr n -> fromInteger n
  _ -> unsupported "gunfold" (constrType constr)

fractionIn :: Fractional a => Constr -> a
fractionIn constr = case constrRep constr of
  FloatConstr x -> fromRational x
  _ -> unsupported "gunfold" (constrType constr)

-- | 'toConstr' for an abstract type that shows itself as one function applied.
onlyConstr :: Data a => a -> Constr
onlyConstr x = indexConstr (dataTypeOf x) 1

instance Data Void where
  gunfold _ _ constr = unsupported "gunfold" (constrType constr)
  toConstr = absurd
  dataTypeOf = described "GHC.Base.Void" []

instance Typeable p => Data (Generics.V1 p) where
  gunfold _ _ constr = unsupported "gunfold" (constrType constr)
  toConstr v = case v of {}
  dataTypeOf = described "GHC.Generics.V1" []

instance Data Char where
  gunfold _ start constr = case constrRep constr of
    CharConstr c -> start c
    _ -> unsupported "gunfold" (constrType constr)
  toConstr c = mkCharConstr (dataTypeOf c) c
  dataTypeOf _ = mkCharType "Prelude.Char"

instance (Data a, Integral a) => Data (Ratio a) where
  gfoldl step start x = start (%) `step` numerator x `step` denominator x
  gunfold step start _ = step (step (start (%)))
  toConstr = onlyConstr
  dataTypeOf = described "GHC.Real.Ratio" [(":%", [], True)]

instance (Data i, Data a, Ix i) => Data (Array i a) where
  gfoldl step start x = start (listArray (bounds x)) `step` elems x
  gunfold _ _ constr = unsupported "gunfold" (constrType constr)
  toConstr x = unsupported "toConstr" (dataTypeOf x)
  dataTypeOf _ = mkNoRepType "Data.Array.Array"

instance Data a => Data (Ptr a) where
  gunfold _ _ constr = unsupported "gunfold" (constrType constr)
  toConstr x = unsupported "toConstr" (dataTypeOf x)
  dataTypeOf _ = mkNoRepType "GHC.Ptr.Ptr"

instance Data a => Data (ForeignPtr a) where
  gunfold _ _ constr = unsupported "gunfold" (constrType constr)
  toConstr x = unsupported "toConstr" (dataTypeOf x)
  dataTypeOf _ = mkNoRepType "GHC.ForeignPtr.ForeignPtr"

instance Data ByteArray where
  gunfold _ _ constr = unsupported "gunfold" (constrType constr)
  toConstr x = unsupported "toConstr" (dataTypeOf x)
  dataTypeOf _ = mkNoRepType "Data.Array.Byte.ByteArray"

instance Typeable s => Data (MutableByteArray s) where
  gunfold _ _ constr = unsupported "gunfold" (constrType constr)
  toConstr x = unsupported "toConstr" (dataTypeOf x)
  dataTypeOf _ = mkNoRepType "Data.Array.Byte.MutableByteArray"

instance (a ~ b, Data a) => Data (a :~: b) where
  gunfold _ start _ = start Refl
  toConstr = onlyConstr
  dataTypeOf = described "Data.Type.Equality.:~:" [("Refl", [], False)]

instance Data a => Data (Seq.Seq a) where
  gfoldl step start items = case Seq.viewl items of
    Seq.EmptyL -> start Seq.empty
    first Seq.:< rest -> start (Seq.<|) `step` first `step` rest
  gunfold step start constr = if constrIndex constr == 1 then start Seq.empty else step (step (start (Seq.<|)))
  toConstr items = indexConstr (dataTypeOf items) (if Seq.null items then 1 else 2)
  dataTypeOf = described "Data.Sequence.Seq" [("empty", [], False), ("<|", [], True)]
  dataCast1 f = gcast1 f

instance Data Int where
  gunfold _ start constr = start (integerIn constr)
  toConstr x = mkIntegralConstr (dataTypeOf x) x
  dataTypeOf _ = mkIntType "Prelude.Int"

instance Data Int8 where
  gunfold _ start constr = start (integerIn constr)
  toConstr x = mkIntegralConstr (dataTypeOf x) x
  dataTypeOf _ = mkIntType "Data.Int.Int8"

instance Data Int16 where
  gunfold _ start constr = start (integerIn constr)
  toConstr x = mkIntegralConstr (dataTypeOf x) x
  dataTypeOf _ = mkIntType "Data.Int.Int16"

instance Data Int32 where
  gunfold _ start constr = start (integerIn constr)
  toConstr x = mkIntegralConstr (dataTypeOf x) x
  dataTypeOf _ = mkIntType "Data.Int.Int32"

instance Data Int64 where
  gunfold _ start constr = start (integerIn constr)
  toConstr x = mkIntegralConstr (dataTypeOf x) x
  dataTypeOf _ = mkIntType "Data.Int.Int64"

instance Data Integer where
  gunfold _ start constr = start (integerIn constr)
  toConstr x = mkIntegralConstr (dataTypeOf x) x
  dataTypeOf _ = mkIntType "Prelude.Integer"

instance Data Natural where
  gunfold _ start constr = start (integerIn constr)
  toConstr x = mkIntegralConstr (dataTypeOf x) x
  dataTypeOf _ = mkIntType "Numeric.Natural.Natural"

instance Data Word where
  gunfold _ start constr = start (integerIn constr)
  toConstr x = mkIntegralConstr (dataTypeOf x) x
  dataTypeOf _ = mkIntType "Prelude.Word"

instance Data Word8 where
  gunfold _ start constr = start (integerIn constr)
  toConstr x = mkIntegralConstr (dataTypeOf x) x
  dataTypeOf _ = mkIntType "Data.Word.Word8"

instance Data Word16 where
  gunfold _ start constr = start (integerIn constr)
  toConstr x = mkIntegralConstr (dataTypeOf x) x
  dataTypeOf _ = mkIntType "Data.Word.Word16"

instance Data Word32 where
  gunfold _ start constr = start (integerIn constr)
  toConstr x = mkIntegralConstr (dataTypeOf x) x
  dataTypeOf _ = mkIntType "Data.Word.Word32"

instance Data Word64 where
  gunfold _ start constr = start (integerIn constr)
  toConstr x = mkIntegralConstr (dataTypeOf x) x
  dataTypeOf _ = mkIntType "Data.Word.Word64"

instance Data Float where
  gunfold _ start constr = start (fractionIn constr)
  toConstr x = mkRealConstr (dataTypeOf x) x
  dataTypeOf _ = mkFloatType "Prelude.Float"

instance Data Double where
  gunfold _ start constr = start (fractionIn constr)
  toConstr x = mkRealConstr (dataTypeOf x) x
  dataTypeOf _ = mkFloatType "Prelude.Double"

instance (Data k, Data a, Ord k) => Data (Map.Map k a) where
  gfoldl step start x = start Map.fromList `step` Map.toList x
  gunfold step start _ = step (start Map.fromList)
  toConstr = onlyConstr
  dataTypeOf = described "Data.Map.Internal.Map" [("fromList", [], False)]
  dataCast2 f = gcast2 f

instance (Data a, Ord a) => Data (Set.Set a) where
  gfoldl step start x = start Set.fromList `step` Set.toList x
  gunfold step start _ = step (start Set.fromList)
  toConstr = onlyConstr
  dataTypeOf = described "Data.Set.Internal.Set" [("fromList", [], False)]
  dataCast1 f = gcast1 f

instance Data a => Data (IntMap.IntMap a) where
  gfoldl step start x = start IntMap.fromList `step` IntMap.toList x
  gunfold step start _ = step (start IntMap.fromList)
  toConstr = onlyConstr
  dataTypeOf = described "Data.IntMap.Internal.IntMap" [("fromList", [], False)]
  dataCast1 f = gcast1 f

instance Data IntSet.IntSet where
  gfoldl step start x = start IntSet.fromList `step` IntSet.toList x
  gunfold step start _ = step (start IntSet.fromList)
  toConstr = onlyConstr
  dataTypeOf = described "Data.IntSet.Internal.IntSet" [("fromList", [], False)]

instance Data Text.Text where
  gfoldl step start x = start Text.pack `step` Text.unpack x
  gunfold step start _ = step (start Text.pack)
  toConstr = onlyConstr
  dataTypeOf = described "Data.Text.Text" [("pack", [], False)]

instance Data LazyText.Text where
  gfoldl step start x = start LazyText.pack `step` LazyText.unpack x
  gunfold step start _ = step (start LazyText.pack)
  toConstr = onlyConstr
  dataTypeOf = described "Data.Text.Lazy.Text" [("pack", [], False)]

instance Data Bytes.ByteString where
  gfoldl step start x = start Bytes.pack `step` Bytes.unpack x
  gunfold step start _ = step (start Bytes.pack)
  toConstr = onlyConstr
  dataTypeOf = described "Data.ByteString.ByteString" [("pack", [], False)]

instance Data LazyBytes.ByteString where
  gfoldl step start x = start LazyBytes.pack `step` LazyBytes.unpack x
  gunfold step start _ = step (start LazyBytes.pack)
  toConstr = onlyConstr
  dataTypeOf = described "Data.ByteString.Lazy.ByteString" [("pack", [], False)]

deriving instance Data ()
deriving instance Data Bool
deriving instance Data Ordering
deriving instance Data Version
deriving instance Data All
deriving instance Data Any
deriving instance Data a => Data [a]
deriving instance Data a => Data (Maybe a)
deriving instance (Data a, Data b) => Data (Either a b)
deriving instance Data a => Data (NonEmpty a)
deriving instance Data a => Data (Identity a)
deriving instance Data a => Data (Down a)
deriving instance Data a => Data (Complex a)
deriving instance Data a => Data (ZipList a)
deriving instance Data a => Data (Dual a)
deriving instance Data a => Data (Sum a)
deriving instance Data a => Data (Product a)
deriving instance Data a => Data (First a)
deriving instance Data a => Data (Last a)
deriving instance Data a => Data (Semigroup.Min a)
deriving instance Data a => Data (Semigroup.Max a)
deriving instance Data a => Data (Semigroup.First a)
deriving instance Data a => Data (Semigroup.Last a)
deriving instance (Data a, Data b) => Data (Semigroup.Arg a b)
deriving instance (Data a, Data b) => Data (a, b)
deriving instance (Data a, Data b, Data c) => Data (a, b, c)
deriving instance (Data a, Data b, Data c, Data d) => Data (a, b, c, d)
deriving instance (Data a, Data b, Data c, Data d, Data e) => Data (a, b, c, d, e)
deriving instance (Data a, Data b, Data c, Data d, Data e, Data f) => Data (a, b, c, d, e, f)
deriving instance (Data a, Data b, Data c, Data d, Data e, Data f, Data g) => Data (a, b, c, d, e, f, g)
deriving instance Data a => Data (Tree a)
deriving instance Data a => Data (Seq.ViewL a)
deriving instance Data a => Data (Seq.ViewR a)
deriving instance Data a => Data (Proxy a)
deriving instance (Data a, Typeable b) => Data (Const a b)
deriving instance Data IntPtr
deriving instance Data WordPtr
deriving instance Data a => Data (ConstPtr a)
deriving instance Data a => Data (Solo a)
deriving instance Data a => Data (Semigroup.WrappedMonoid a)
deriving instance Typeable a => Data (Fixed a)
deriving instance (Data (f a), Typeable f, Typeable a) => Data (Alt f a)
deriving instance (Data (f a), Typeable f, Typeable a) => Data (Ap f a)
deriving instance (Data (m a), Typeable m, Typeable a) => Data (WrappedMonad m a)
deriving instance (Data (a b c), Typeable a, Typeable b, Typeable c) => Data (WrappedArrow a b c)
deriving instance (Data (f (g a)), Typeable f, Typeable g, Typeable a) => Data (Compose f g a)
deriving instance (Data (f a), Data (g a), Typeable f, Typeable g, Typeable a) => Data (Functor.Product f g a)
deriving instance (Data (f a), Data (g a), Typeable f, Typeable g, Typeable a) => Data (Functor.Sum f g a)
deriving instance Data Generics.Fixity
deriving instance Data Generics.Associativity
deriving instance Data Generics.SourceUnpackedness
deriving instance Data Generics.SourceStrictness
deriving instance Data Generics.DecidedStrictness
deriving instance Typeable p => Data (Generics.U1 p)
deriving instance Data p => Data (Generics.Par1 p)
deriving instance (Data (f p), Typeable f, Typeable p) => Data (Generics.Rec1 f p)
deriving instance (Data c, Typeable i, Typeable p) => Data (Generics.K1 i c p)
deriving instance (Data (f p), Typeable i, Typeable c, Typeable f, Typeable p) => Data (Generics.M1 i c f p)
deriving instance (Data (f p), Data (g p), Typeable f, Typeable g, Typeable p) => Data ((f Generics.:+: g) p)
deriving instance (Data (f p), Data (g p), Typeable f, Typeable g, Typeable p) => Data ((f Generics.:*: g) p)
deriving instance (Data (f (g p)), Typeable f, Typeable g, Typeable p) => Data ((f Generics.:.: g) p)
