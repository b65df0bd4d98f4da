{-# LANGUAGE GHC2021, MagicHash, TemplateHaskellQuotes #-}
-- | Values as code: the class 'Lift', with its instances for the library's types, and lifting by 'Data'.
module Lazyvm.Template.Lift (Lift (..), liftString, liftData, dataToQa, dataToExpQ, dataToPatQ) where

import Data.Array.Byte (ByteArray)
import qualified Data.ByteString as Bytes
import qualified Data.ByteString.Lazy as LazyBytes
import qualified Data.ByteString.Short as ShortBytes
import Data.Data
import Data.Int
import qualified Data.IntMap as IntMap
import qualified Data.IntSet as IntSet
import Data.Foldable (toList)
import Data.List (dropWhileEnd)
import Data.List.NonEmpty (NonEmpty (..))
import qualified Data.Map as Map
import Data.Maybe (fromMaybe)
import Data.Ratio (Ratio)
import qualified Data.Sequence as Seq
import qualified Data.Set as Set
import qualified Data.Text as Text
import qualified Data.Text.Lazy as LazyText
import Data.Tree (Tree (..))
import Data.Void (Void, absurd)
import Data.Word
import GHC.Exts hiding (toList)
import qualified GHC.Exts as Exts
import GHC.Lexeme (startsVarId, startsVarSym)
import Lazyvm.Template.Monad
import Lazyvm.Template.Name
import Lazyvm.Template.Quote
import Lazyvm.Template.Tree
import Numeric.Natural (Natural)

class Lift t where
  lift :: Quote m => t -> m Exp
  lift value = unTypeCode (liftTyped value)

  liftTyped :: Quote m => t -> Code m t

coerced :: (Lift t, Quote m) => t -> Code m t
coerced = unsafeCodeCoerce . lift

literal :: Quote m => Lit -> m Exp
literal = pure . LitE

integral :: (Integral a, Quote m) => a -> m Exp
integral = literal . IntegerL . toInteger

fractional :: (Real a, Quote m) => a -> m Exp
fractional = literal . RationalL . toRational

liftString :: Quote m => String -> m Exp
liftString = literal . StringL

tuple :: Quote m => [m Exp] -> m Exp
tuple = fmap (TupE . map Just) . sequence

instance Lift Integer where { lift = integral; liftTyped = coerced }
instance Lift Natural where { lift = integral; liftTyped = coerced }
instance Lift Int where { lift = integral; liftTyped = coerced }
instance Lift Int8 where { lift = integral; liftTyped = coerced }
instance Lift Int16 where { lift = integral; liftTyped = coerced }
instance Lift Int32 where { lift = integral; liftTyped = coerced }
instance Lift Int64 where { lift = integral; liftTyped = coerced }
instance Lift Word where { lift = integral; liftTyped = coerced }
instance Lift Word8 where { lift = integral; liftTyped = coerced }
instance Lift Word16 where { lift = integral; liftTyped = coerced }
instance Lift Word32 where { lift = integral; liftTyped = coerced }
instance Lift Word64 where { lift = integral; liftTyped = coerced }
instance Lift Float where { lift = fractional; liftTyped = coerced }
instance Lift Double where { lift = fractional; liftTyped = coerced }
instance Integral a => Lift (Ratio a) where { lift = fractional; liftTyped = coerced }
instance Lift Char where { lift = literal . CharL; liftTyped = coerced }
instance Lift Void where { lift = pure . absurd; liftTyped = coerced }
instance Lift a => Lift [a] where { lift = fmap ListE . mapM lift; liftTyped = coerced }

instance Lift Int# where { lift x = literal (IntPrimL (toInteger (I# x))); liftTyped = coerced }
instance Lift Word# where { lift x = literal (WordPrimL (toInteger (W# x))); liftTyped = coerced }
instance Lift Char# where { lift x = literal (CharPrimL (C# x)); liftTyped = coerced }
instance Lift Float# where { lift x = literal (floatLiteral x); liftTyped = coerced }
instance Lift Double# where { lift x = literal (doubleLiteral x); liftTyped = coerced }
instance Lift Addr# where
  lift x = literal (StringPrimL (map (toEnum . fromEnum) (unpackCString# x)))
  liftTyped = coerced

instance Lift () where { lift () = pure (ConE (tupleDataName 0)); liftTyped = coerced }
instance (Lift a, Lift b) => Lift (a, b) where { lift (a, b) = tuple [lift a, lift b]; liftTyped = coerced }
instance (Lift a, Lift b, Lift c) => Lift (a, b, c) where
  lift (a, b, c) = tuple [lift a, lift b, lift c]
  liftTyped = coerced
instance (Lift a, Lift b, Lift c, Lift d) => Lift (a, b, c, d) where
  lift (a, b, c, d) = tuple [lift a, lift b, lift c, lift d]
  liftTyped = coerced
instance (Lift a, Lift b, Lift c, Lift d, Lift e) => Lift (a, b, c, d, e) where
  lift (a, b, c, d, e) = tuple [lift a, lift b, lift c, lift d, lift e]
  liftTyped = coerced
instance (Lift a, Lift b, Lift c, Lift d, Lift e, Lift f) => Lift (a, b, c, d, e, f) where
  lift (a, b, c, d, e, f) = tuple [lift a, lift b, lift c, lift d, lift e, lift f]
  liftTyped = coerced
instance (Lift a, Lift b, Lift c, Lift d, Lift e, Lift f, Lift g) => Lift (a, b, c, d, e, f, g) where
  lift (a, b, c, d, e, f, g) = tuple [lift a, lift b, lift c, lift d, lift e, lift f, lift g]
  liftTyped = coerced

deriving instance Lift Bool
deriving instance Lift a => Lift (Maybe a)
deriving instance (Lift a, Lift b) => Lift (Either a b)
deriving instance Lift a => Lift (Tree a)
deriving instance Lift a => Lift (Seq.ViewL a)
deriving instance Lift a => Lift (Seq.ViewR a)

instance Lift a => Lift (NonEmpty a) where
  lift (x :| xs) = [| x :| xs |]
  liftTyped = coerced

-- | An abstract type is rebuilt from a list.
via :: Quote m => Name -> m Exp -> m Exp
via build = fmap (AppE (VarE build))

instance Lift Text.Text where { lift = via 'Text.pack . liftString . Text.unpack; liftTyped = coerced }
instance Lift LazyText.Text where { lift = via 'LazyText.pack . liftString . LazyText.unpack; liftTyped = coerced }
instance Lift Bytes.ByteString where { lift = via 'Bytes.pack . lift . Bytes.unpack; liftTyped = coerced }
instance Lift LazyBytes.ByteString where
  lift = via 'LazyBytes.pack . lift . LazyBytes.unpack
  liftTyped = coerced
instance Lift ShortBytes.ShortByteString where
  lift = via 'ShortBytes.pack . lift . ShortBytes.unpack
  liftTyped = coerced
instance Lift ByteArray where
  lift array = [| Exts.fromList $(lift (Exts.toList array)) :: ByteArray |]
  liftTyped = coerced
instance Lift a => Lift (Seq.Seq a) where { lift = via 'Seq.fromList . lift . toList; liftTyped = coerced }
instance Lift IntSet.IntSet where
  lift = via 'IntSet.fromDistinctAscList . lift . IntSet.toAscList
  liftTyped = coerced
instance Lift a => Lift (Set.Set a) where
  lift = via 'Set.fromDistinctAscList . lift . Set.toAscList
  liftTyped = coerced
instance Lift a => Lift (IntMap.IntMap a) where
  lift = via 'IntMap.fromDistinctAscList . lift . IntMap.toAscList
  liftTyped = coerced
instance (Lift k, Lift a) => Lift (Map.Map k a) where
  lift = via 'Map.fromDistinctAscList . lift . Map.toAscList
  liftTyped = coerced

liftData :: (Quote m, Data a) => a -> m Exp
liftData = dataToExpQ (const Nothing)

-- | Rebuilds a value from its constructors and literals, except where the last function has an answer.
dataToQa :: forall m a k q. (Quote m, Data a)
  => (Name -> k) -> (Lit -> m q) -> (k -> [m q] -> m q) -> (forall b. Data b => b -> Maybe (m q)) -> a -> m q
dataToQa named constant apply special = go
  where
    go :: Data d => d -> m q
    go value = flip fromMaybe (special value) $ case constrRep (toConstr value) of
      AlgConstr _ -> apply (named (maker value)) (gmapQ go value)
      IntConstr n -> constant (IntegerL n)
      CharConstr c -> constant (CharL c)
      FloatConstr x -> constant (RationalL x)

-- | The constructor of a value, or the function that an abstract type shows in its place.
maker :: Data a => a -> Name
maker value = case showConstr (toConstr value) of
  "(:)" -> '(:)
  "[]" -> '[]
  "()" -> tupleDataName 0
  '(' : rest@(',' : _) -> tupleDataName (length rest)
  '(' : rest -> beside (dropWhileEnd (== ')') rest)
  text -> beside text
  where
    home = typeRepTyCon (typeOf value)
    beside text = mkNameG (space text) (tyConPackage home) (tyConModule home) text
    space text = if any (\c -> startsVarId c || startsVarSym c) (take 1 text) then VarName else DataName

dataToExpQ :: (Quote m, Data a) => (forall b. Data b => b -> Maybe (m Exp)) -> a -> m Exp
dataToExpQ = dataToQa named literal (\function fields -> foldl AppE function <$> sequence fields)
  where named name = if nameSpace name == Just VarName then VarE name else ConE name

dataToPatQ :: (Quote m, Data a) => (forall b. Data b => b -> Maybe (m Pat)) -> a -> m Pat
dataToPatQ = dataToQa id (pure . LitP) matching
  where
    matching name fields
      | nameSpace name == Just VarName = error ("Can't construct a pattern from name " ++ showName name)
      | otherwise = ConP name [] <$> sequence fields
