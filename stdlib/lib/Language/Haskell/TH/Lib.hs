{-# LANGUAGE GHC2021 #-}
-- | Builders of syntax trees. Each runs the actions for the parts, from left to right.
module Language.Haskell.TH.Lib (module Language.Haskell.TH.Lib, DerivClause (..), DerivStrategy (..), Overlap (..)) where

import Data.List.NonEmpty (NonEmpty)
import Data.Word (Word8)
import Foreign.ForeignPtr (ForeignPtr)
import Language.Haskell.TH.Syntax
import Lazyvm.Template.Document

type BangQ = Q Bang
type BangTypeQ = Q BangType
type BodyQ = Q Body
type ClauseQ = Q Clause
type ConQ = Q Con
type CxtQ = Q Cxt
type DecQ = Q Dec
type DerivClauseQ = Q DerivClause
type DerivStrategyQ = Q DerivStrategy
type ExpQ = Q Exp
type FamilyResultSigQ = Q FamilyResultSig
type FieldExpQ = Q FieldExp
type FieldPatQ = Q FieldPat
type GuardQ = Q Guard
type InfoQ = Q Info
type KindQ = Q Kind
type MatchQ = Q Match
type PatQ = Q Pat
type PatSynArgsQ = Q PatSynArgs
type PatSynDirQ = Q PatSynDir
type PredQ = Q Pred
type RangeQ = Q Range
type RuleBndrQ = Q RuleBndr
type SourceStrictnessQ = Q SourceStrictness
type SourceUnpackednessQ = Q SourceUnpackedness
type StmtQ = Q Stmt
type StrictTypeQ = Q StrictType
type TyLitQ = Q TyLit
type TySynEqnQ = Q TySynEqn
type TypeQ = Q Type
type VarBangTypeQ = Q VarBangType
type VarStrictTypeQ = Q VarStrictType
type DecsQ = Q [Dec]
type CodeQ = Code Q
type TExpQ a = Q (TExp a)
type TyVarBndrSpec = TyVarBndr Specificity
type TyVarBndrUnit = TyVarBndr ()

-- * Literals

integerL, intPrimL, wordPrimL :: Integer -> Lit
integerL = IntegerL
intPrimL = IntPrimL
wordPrimL = WordPrimL

rationalL, floatPrimL, doublePrimL :: Rational -> Lit
rationalL = RationalL
floatPrimL = FloatPrimL
doublePrimL = DoublePrimL

charL, charPrimL :: Char -> Lit
charL = CharL
charPrimL = CharPrimL

stringL :: String -> Lit
stringL = StringL

stringPrimL :: [Word8] -> Lit
stringPrimL = StringPrimL

bytesPrimL :: Bytes -> Lit
bytesPrimL = BytesPrimL

mkBytes :: ForeignPtr Word8 -> Word -> Word -> Bytes
mkBytes = Bytes

-- * Patterns

litP :: Quote m => Lit -> m Pat
litP a = pure (LitP a)

varP :: Quote m => Name -> m Pat
varP a = pure (VarP a)

wildP :: Quote m => m Pat
wildP = pure WildP

tupP :: Quote m => [m Pat] -> m Pat
tupP parts = TupP <$> sequenceA parts

listP, unboxedTupP :: Quote m => [m Pat] -> m Pat
listP a = ListP <$> sequenceA a
unboxedTupP a = UnboxedTupP <$> sequenceA a

unboxedSumP :: Quote m => m Pat -> SumAlt -> SumArity -> m Pat
unboxedSumP a b c = UnboxedSumP <$> a <*> pure b <*> pure c

conP :: Quote m => Name -> [m Pat] -> m Pat
conP name fields = ConP name [] <$> sequenceA fields

infixP, uInfixP :: Quote m => m Pat -> Name -> m Pat -> m Pat
infixP a b c = InfixP <$> a <*> pure b <*> c
uInfixP a b c = UInfixP <$> a <*> pure b <*> c

parensP, tildeP, bangP :: Quote m => m Pat -> m Pat
parensP a = ParensP <$> a
tildeP a = TildeP <$> a
bangP a = BangP <$> a

asP :: Quote m => Name -> m Pat -> m Pat
asP a b = AsP a <$> b

recP :: Quote m => Name -> [m FieldPat] -> m Pat
recP a b = RecP a <$> sequenceA b

sigP :: Quote m => m Pat -> m Type -> m Pat
sigP a b = SigP <$> a <*> b

viewP :: Quote m => m Exp -> m Pat -> m Pat
viewP a b = ViewP <$> a <*> b

fieldPat :: Quote m => Name -> m Pat -> m FieldPat
fieldPat name = fmap (name,)

-- * Expressions

varE, conE, unboundVarE :: Quote m => Name -> m Exp
varE a = pure (VarE a)
conE a = pure (ConE a)
unboundVarE a = pure (UnboundVarE a)

dyn :: Quote m => String -> m Exp
dyn = varE . mkName

litE :: Quote m => Lit -> m Exp
litE a = pure (LitE a)

stringE :: Quote m => String -> m Exp
stringE = litE . StringL

labelE, implicitParamVarE :: Quote m => String -> m Exp
labelE a = pure (LabelE a)
implicitParamVarE a = pure (ImplicitParamVarE a)

appE :: Quote m => m Exp -> m Exp -> m Exp
appE a b = AppE <$> a <*> b

appsE :: Quote m => [m Exp] -> m Exp
appsE [] = error "appsE []"
appsE parts = foldl1 appE parts

appTypeE, sigE :: Quote m => m Exp -> m Type -> m Exp
appTypeE a b = AppTypeE <$> a <*> b
sigE a b = SigE <$> a <*> b

parensE, staticE :: Quote m => m Exp -> m Exp
parensE a = ParensE <$> a
staticE a = StaticE <$> a

uInfixE, condE :: Quote m => m Exp -> m Exp -> m Exp -> m Exp
uInfixE a b c = UInfixE <$> a <*> b <*> c
condE a b c = CondE <$> a <*> b <*> c

infixE :: Quote m => Maybe (m Exp) -> m Exp -> Maybe (m Exp) -> m Exp
infixE a b c = InfixE <$> sequenceA a <*> b <*> sequenceA c

infixApp :: Quote m => m Exp -> m Exp -> m Exp -> m Exp
infixApp left op right = infixE (Just left) op (Just right)

sectionL :: Quote m => m Exp -> m Exp -> m Exp
sectionL left op = infixE (Just left) op Nothing

sectionR :: Quote m => m Exp -> m Exp -> m Exp
sectionR op right = infixE Nothing op (Just right)

lamE :: Quote m => [m Pat] -> m Exp -> m Exp
lamE a b = LamE <$> sequenceA a <*> b

lam1E :: Quote m => m Pat -> m Exp -> m Exp
lam1E only = lamE [only]

lamCaseE :: Quote m => [m Match] -> m Exp
lamCaseE a = LamCaseE <$> sequenceA a

lamCasesE :: Quote m => [m Clause] -> m Exp
lamCasesE a = LamCasesE <$> sequenceA a

tupE :: Quote m => [m Exp] -> m Exp
tupE parts = TupE . map Just <$> sequenceA parts

unboxedTupE :: Quote m => [m Exp] -> m Exp
unboxedTupE parts = UnboxedTupE . map Just <$> sequenceA parts

unboxedSumE :: Quote m => m Exp -> SumAlt -> SumArity -> m Exp
unboxedSumE a b c = UnboxedSumE <$> a <*> pure b <*> pure c

multiIfE :: Quote m => [m (Guard, Exp)] -> m Exp
multiIfE a = MultiIfE <$> sequenceA a

letE :: Quote m => [m Dec] -> m Exp -> m Exp
letE a b = LetE <$> sequenceA a <*> b

caseE :: Quote m => m Exp -> [m Match] -> m Exp
caseE a b = CaseE <$> a <*> sequenceA b

doE :: Quote m => [m Stmt] -> m Exp
doE stmts = DoE Nothing <$> sequenceA stmts

mdoE :: Quote m => [m Stmt] -> m Exp
mdoE stmts = MDoE Nothing <$> sequenceA stmts

compE :: Quote m => [m Stmt] -> m Exp
compE a = CompE <$> sequenceA a

listE :: Quote m => [m Exp] -> m Exp
listE a = ListE <$> sequenceA a

recConE :: Quote m => Name -> [m (Name, Exp)] -> m Exp
recConE a b = RecConE a <$> sequenceA b

recUpdE :: Quote m => m Exp -> [m (Name, Exp)] -> m Exp
recUpdE a b = RecUpdE <$> a <*> sequenceA b

fieldExp :: Quote m => Name -> m Exp -> m (Name, Exp)
fieldExp name = fmap (name,)

getFieldE :: Quote m => m Exp -> String -> m Exp
getFieldE a b = GetFieldE <$> a <*> pure b

projectionE :: Quote m => NonEmpty String -> m Exp
projectionE a = pure (ProjectionE a)

-- * Ranges

arithSeqE :: Quote m => m Range -> m Exp
arithSeqE a = ArithSeqE <$> a

fromR :: Quote m => m Exp -> m Range
fromR a = FromR <$> a

fromThenR, fromToR :: Quote m => m Exp -> m Exp -> m Range
fromThenR a b = FromThenR <$> a <*> b
fromToR a b = FromToR <$> a <*> b

fromThenToR :: Quote m => m Exp -> m Exp -> m Exp -> m Range
fromThenToR a b c = FromThenToR <$> a <*> b <*> c

fromE :: Quote m => m Exp -> m Exp
fromE = arithSeqE . fromR

fromThenE :: Quote m => m Exp -> m Exp -> m Exp
fromThenE from = arithSeqE . fromThenR from

fromToE :: Quote m => m Exp -> m Exp -> m Exp
fromToE from = arithSeqE . fromToR from

fromThenToE :: Quote m => m Exp -> m Exp -> m Exp -> m Exp
fromThenToE from next = arithSeqE . fromThenToR from next

-- * Statements, guards and clauses

bindS :: Quote m => m Pat -> m Exp -> m Stmt
bindS a b = BindS <$> a <*> b

letS :: Quote m => [m Dec] -> m Stmt
letS a = LetS <$> sequenceA a

noBindS :: Quote m => m Exp -> m Stmt
noBindS a = NoBindS <$> a

parS :: Quote m => [[m Stmt]] -> m Stmt
parS branches = ParS <$> traverse sequenceA branches

recS :: Quote m => [m Stmt] -> m Stmt
recS a = RecS <$> sequenceA a

normalB :: Quote m => m Exp -> m Body
normalB a = NormalB <$> a

guardedB :: Quote m => [m (Guard, Exp)] -> m Body
guardedB a = GuardedB <$> sequenceA a

normalG :: Quote m => m Exp -> m Guard
normalG a = NormalG <$> a

patG :: Quote m => [m Stmt] -> m Guard
patG a = PatG <$> sequenceA a

normalGE :: Quote m => m Exp -> m Exp -> m (Guard, Exp)
normalGE test result = (,) <$> normalG test <*> result

patGE :: Quote m => [m Stmt] -> m Exp -> m (Guard, Exp)
patGE stmts result = (,) <$> patG stmts <*> result

match :: Quote m => m Pat -> m Body -> [m Dec] -> m Match
match a b c = Match <$> a <*> b <*> sequenceA c

clause :: Quote m => [m Pat] -> m Body -> [m Dec] -> m Clause
clause a b c = Clause <$> sequenceA a <*> b <*> sequenceA c

-- * Types

forallT :: Quote m => [TyVarBndr Specificity] -> m Cxt -> m Type -> m Type
forallT a b c = ForallT a <$> b <*> c

forallVisT :: Quote m => [m (TyVarBndr ())] -> m Type -> m Type
forallVisT a b = ForallVisT <$> sequenceA a <*> b

varT, conT, promotedT :: Quote m => Name -> m Type
varT a = pure (VarT a)
conT a = pure (ConT a)
promotedT a = pure (PromotedT a)

appT, appKindT :: Quote m => m Type -> m Type -> m Type
appT a b = AppT <$> a <*> b
appKindT a b = AppKindT <$> a <*> b

infixT, uInfixT, promotedInfixT, promotedUInfixT :: Quote m => m Type -> Name -> m Type -> m Type
infixT a b c = InfixT <$> a <*> pure b <*> c
uInfixT a b c = UInfixT <$> a <*> pure b <*> c
promotedInfixT a b c = PromotedInfixT <$> a <*> pure b <*> c
promotedUInfixT a b c = PromotedUInfixT <$> a <*> pure b <*> c

parensT :: Quote m => m Type -> m Type
parensT a = ParensT <$> a

sigT :: Quote m => m Type -> Kind -> m Type
sigT a b = SigT <$> a <*> pure b

arrowT, mulArrowT, listT, equalityT, wildCardT, promotedNilT, promotedConsT :: Quote m => m Type
arrowT = pure ArrowT
mulArrowT = pure MulArrowT
listT = pure ListT
equalityT = pure EqualityT
wildCardT = pure WildCardT
promotedNilT = pure PromotedNilT
promotedConsT = pure PromotedConsT

tupleT, unboxedTupleT, unboxedSumT, promotedTupleT :: Quote m => Int -> m Type
tupleT a = pure (TupleT a)
unboxedTupleT a = pure (UnboxedTupleT a)
unboxedSumT a = pure (UnboxedSumT a)
promotedTupleT a = pure (PromotedTupleT a)

implicitParamT :: Quote m => String -> m Type -> m Type
implicitParamT a b = ImplicitParamT a <$> b

litT :: Quote m => m TyLit -> m Type
litT a = LitT <$> a

numTyLit :: Quote m => Integer -> m TyLit
numTyLit n = if n >= 0 then pure (NumTyLit n) else error ("Negative type-level number: " ++ show n)

strTyLit :: Quote m => String -> m TyLit
strTyLit a = pure (StrTyLit a)

charTyLit :: Quote m => Char -> m TyLit
charTyLit a = pure (CharTyLit a)

cxt :: Quote m => [m Pred] -> m Cxt
cxt = sequenceA

classP :: Quote m => Name -> [m Type] -> m Pred
classP = foldl appT . conT

equalP :: Quote m => m Type -> m Type -> m Pred
equalP = appT . appT equalityT

plainTV :: Name -> TyVarBndr ()
plainTV name = PlainTV name ()

kindedTV :: Name -> Kind -> TyVarBndr ()
kindedTV name = KindedTV name ()

plainInvisTV :: Quote m => Name -> Specificity -> m (TyVarBndr Specificity)
plainInvisTV name = pure . PlainTV name

kindedInvisTV :: Quote m => Name -> Specificity -> m Kind -> m (TyVarBndr Specificity)
kindedInvisTV name = fmap . KindedTV name

specifiedSpec, inferredSpec :: Specificity
specifiedSpec = SpecifiedSpec
inferredSpec = InferredSpec

nominalR, representationalR, phantomR, inferR :: Role
nominalR = NominalR
representationalR = RepresentationalR
phantomR = PhantomR
inferR = InferR

-- * Kinds

varK :: Name -> Kind
varK = VarT

conK :: Name -> Kind
conK = ConT

tupleK :: Int -> Kind
tupleK = TupleT

appK :: Kind -> Kind -> Kind
appK = AppT

arrowK :: Kind
arrowK = ArrowT

listK :: Kind
listK = ListT

starK :: Kind
starK = StarT

constraintK :: Kind
constraintK = ConstraintT

-- * Declarations

valD :: Quote m => m Pat -> m Body -> [m Dec] -> m Dec
valD a b c = ValD <$> a <*> b <*> sequenceA c

funD :: Quote m => Name -> [m Clause] -> m Dec
funD a b = FunD a <$> sequenceA b

sigD, kiSigD, defaultSigD, patSynSigD :: Quote m => Name -> m Type -> m Dec
sigD a b = SigD a <$> b
kiSigD a b = KiSigD a <$> b
defaultSigD a b = DefaultSigD a <$> b
patSynSigD a b = PatSynSigD a <$> b

tySynD :: Quote m => Name -> [TyVarBndr ()] -> m Type -> m Dec
tySynD a b c = TySynD a b <$> c

dataD :: Quote m => m Cxt -> Name -> [TyVarBndr ()] -> Maybe Kind -> [m Con] -> [m DerivClause] -> m Dec
dataD a b c d e f = DataD <$> a <*> pure b <*> pure c <*> pure d <*> sequenceA e <*> sequenceA f

newtypeD :: Quote m => m Cxt -> Name -> [TyVarBndr ()] -> Maybe Kind -> m Con -> [m DerivClause] -> m Dec
newtypeD a b c d e f = NewtypeD <$> a <*> pure b <*> pure c <*> pure d <*> e <*> sequenceA f

typeDataD :: Quote m => Name -> [TyVarBndr ()] -> Maybe Kind -> [m Con] -> m Dec
typeDataD a b c d = TypeDataD a b c <$> sequenceA d

classD :: Quote m => m Cxt -> Name -> [TyVarBndr ()] -> [FunDep] -> [m Dec] -> m Dec
classD a b c d e = ClassD <$> a <*> pure b <*> pure c <*> pure d <*> sequenceA e

funDep :: [Name] -> [Name] -> FunDep
funDep = FunDep

instanceD :: Quote m => m Cxt -> m Type -> [m Dec] -> m Dec
instanceD = instanceWithOverlapD Nothing

instanceWithOverlapD :: Quote m => Maybe Overlap -> m Cxt -> m Type -> [m Dec] -> m Dec
instanceWithOverlapD a b c d = InstanceD a <$> b <*> c <*> sequenceA d

standaloneDerivD :: Quote m => m Cxt -> m Type -> m Dec
standaloneDerivD = standaloneDerivWithStrategyD Nothing

standaloneDerivWithStrategyD :: Quote m => Maybe DerivStrategy -> m Cxt -> m Type -> m Dec
standaloneDerivWithStrategyD a b c = StandaloneDerivD a <$> b <*> c

derivClause :: Quote m => Maybe DerivStrategy -> [m Pred] -> m DerivClause
derivClause a b = DerivClause a <$> sequenceA b

stockStrategy, anyclassStrategy, newtypeStrategy :: Quote m => m DerivStrategy
stockStrategy = pure StockStrategy
anyclassStrategy = pure AnyclassStrategy
newtypeStrategy = pure NewtypeStrategy

viaStrategy :: Quote m => m Type -> m DerivStrategy
viaStrategy a = ViaStrategy <$> a

roleAnnotD :: Quote m => Name -> [Role] -> m Dec
roleAnnotD a b = pure (RoleAnnotD a b)

defaultD :: Quote m => [m Type] -> m Dec
defaultD a = DefaultD <$> sequenceA a

implicitParamBindD :: Quote m => String -> m Exp -> m Dec
implicitParamBindD a b = ImplicitParamBindD a <$> b

infixLD :: Quote m => Int -> Name -> m Dec
infixLD precedence = pure . InfixD (Fixity precedence InfixL)

infixRD :: Quote m => Int -> Name -> m Dec
infixRD precedence = pure . InfixD (Fixity precedence InfixR)

infixND :: Quote m => Int -> Name -> m Dec
infixND precedence = pure . InfixD (Fixity precedence InfixN)

forImpD :: Quote m => Callconv -> Safety -> String -> Name -> m Type -> m Dec
forImpD convention safety entity name = fmap (ForeignD . ImportF convention safety entity name)

cCall, stdCall, cApi, prim, javaScript :: Callconv
cCall = CCall
stdCall = StdCall
cApi = CApi
prim = Prim
javaScript = JavaScript

unsafe, safe, interruptible :: Safety
unsafe = Unsafe
safe = Safe
interruptible = Interruptible

-- * Constructors

normalC :: Quote m => Name -> [m BangType] -> m Con
normalC a b = NormalC a <$> sequenceA b

recC :: Quote m => Name -> [m VarBangType] -> m Con
recC a b = RecC a <$> sequenceA b

infixC :: Quote m => m BangType -> Name -> m BangType -> m Con
infixC a b c = InfixC <$> a <*> pure b <*> c

forallC :: Quote m => [TyVarBndr Specificity] -> m Cxt -> m Con -> m Con
forallC a b c = ForallC a <$> b <*> c

gadtC :: Quote m => [Name] -> [m BangType] -> m Type -> m Con
gadtC a b c = GadtC a <$> sequenceA b <*> c

recGadtC :: Quote m => [Name] -> [m VarBangType] -> m Type -> m Con
recGadtC a b c = RecGadtC a <$> sequenceA b <*> c

noSourceUnpackedness, sourceNoUnpack, sourceUnpack :: Quote m => m SourceUnpackedness
noSourceUnpackedness = pure NoSourceUnpackedness
sourceNoUnpack = pure SourceNoUnpack
sourceUnpack = pure SourceUnpack

noSourceStrictness, sourceLazy, sourceStrict :: Quote m => m SourceStrictness
noSourceStrictness = pure NoSourceStrictness
sourceLazy = pure SourceLazy
sourceStrict = pure SourceStrict

bang :: Quote m => m SourceUnpackedness -> m SourceStrictness -> m Bang
bang a b = Bang <$> a <*> b

isStrict :: Quote m => m Strict
isStrict = bang noSourceUnpackedness sourceStrict

notStrict :: Quote m => m Strict
notStrict = bang noSourceUnpackedness noSourceStrictness

unpacked :: Quote m => m Strict
unpacked = bang sourceUnpack sourceStrict

bangType, strictType :: Quote m => m Bang -> m Type -> m BangType
bangType a b = (,) <$> a <*> b
strictType a b = (,) <$> a <*> b

varBangType :: Quote m => Name -> m BangType -> m VarBangType
varBangType name = fmap (\(mark, ty) -> (name, mark, ty))

varStrictType :: Quote m => Name -> m StrictType -> m VarStrictType
varStrictType = varBangType

-- * Families

dataFamilyD :: Quote m => Name -> [TyVarBndr ()] -> Maybe Kind -> m Dec
dataFamilyD a b c = pure (DataFamilyD a b c)

dataInstD :: Quote m => m Cxt -> Name -> [m Type] -> Maybe Kind -> [m Con] -> [m DerivClause] -> m Dec
dataInstD context name types kind constructors clauses =
  DataInstD <$> context <*> pure Nothing <*> classP name types <*> pure kind <*> sequenceA constructors <*> sequenceA clauses

newtypeInstD :: Quote m => m Cxt -> Name -> [m Type] -> Maybe Kind -> m Con -> [m DerivClause] -> m Dec
newtypeInstD context name types kind constructor clauses =
  NewtypeInstD <$> context <*> pure Nothing <*> classP name types <*> pure kind <*> constructor <*> sequenceA clauses

openTypeFamilyD :: Quote m => Name -> [TyVarBndr ()] -> FamilyResultSig -> Maybe InjectivityAnn -> m Dec
openTypeFamilyD name binders result = pure . OpenTypeFamilyD . TypeFamilyHead name binders result

closedTypeFamilyD :: Quote m => Name -> [TyVarBndr ()] -> FamilyResultSig -> Maybe InjectivityAnn -> [m TySynEqn] -> m Dec
closedTypeFamilyD name binders result injectivity equations =
  ClosedTypeFamilyD (TypeFamilyHead name binders result injectivity) <$> sequenceA equations

tySynInstD :: Quote m => m TySynEqn -> m Dec
tySynInstD a = TySynInstD <$> a

tySynEqn :: Quote m => Maybe [TyVarBndr ()] -> m Type -> m Type -> m TySynEqn
tySynEqn a b c = TySynEqn a <$> b <*> c

noSig :: FamilyResultSig
noSig = NoSig

kindSig :: Kind -> FamilyResultSig
kindSig = KindSig

tyVarSig :: TyVarBndr () -> FamilyResultSig
tyVarSig = TyVarSig

injectivityAnn :: Name -> [Name] -> InjectivityAnn
injectivityAnn = InjectivityAnn

-- * Pattern synonyms

patSynD :: Quote m => Name -> m PatSynArgs -> m PatSynDir -> m Pat -> m Dec
patSynD a b c d = PatSynD a <$> b <*> c <*> d

unidir, implBidir :: Quote m => m PatSynDir
unidir = pure Unidir
implBidir = pure ImplBidir

explBidir :: Quote m => [m Clause] -> m PatSynDir
explBidir a = ExplBidir <$> sequenceA a

prefixPatSyn, recordPatSyn :: Quote m => [Name] -> m PatSynArgs
prefixPatSyn a = pure (PrefixPatSyn a)
recordPatSyn a = pure (RecordPatSyn a)

infixPatSyn :: Quote m => Name -> Name -> m PatSynArgs
infixPatSyn a b = pure (InfixPatSyn a b)

-- * Pragmas

pragInlD :: Quote m => Name -> Inline -> RuleMatch -> Phases -> m Dec
pragInlD name inline sort = pure . PragmaD . InlineP name inline sort

pragSpecD :: Quote m => Name -> m Type -> Phases -> m Dec
pragSpecD name ty phases = (\it -> PragmaD (SpecialiseP name it Nothing phases)) <$> ty

pragSpecInlD :: Quote m => Name -> m Type -> Inline -> Phases -> m Dec
pragSpecInlD name ty inline phases = (\it -> PragmaD (SpecialiseP name it (Just inline) phases)) <$> ty

pragSpecInstD :: Quote m => m Type -> m Dec
pragSpecInstD = fmap (PragmaD . SpecialiseInstP)

pragRuleD :: Quote m => String -> [m RuleBndr] -> m Exp -> m Exp -> Phases -> m Dec
pragRuleD name binders left right phases =
  PragmaD <$> (RuleP name Nothing <$> sequenceA binders <*> left <*> right <*> pure phases)

pragAnnD :: Quote m => AnnTarget -> m Exp -> m Dec
pragAnnD target = fmap (PragmaD . AnnP target)

pragLineD :: Quote m => Int -> String -> m Dec
pragLineD line = pure . PragmaD . LineP line

pragCompleteD :: Quote m => [Name] -> Maybe Name -> m Dec
pragCompleteD names = pure . PragmaD . CompleteP names

ruleVar :: Quote m => Name -> m RuleBndr
ruleVar a = pure (RuleVar a)

typedRuleVar :: Quote m => Name -> m Type -> m RuleBndr
typedRuleVar a b = TypedRuleVar a <$> b

moduleAnnotation :: AnnTarget
moduleAnnotation = ModuleAnnotation

typeAnnotation, valueAnnotation :: Name -> AnnTarget
typeAnnotation = TypeAnnotation
valueAnnotation = ValueAnnotation

-- * Modules and documentation

thisModule :: Q Module
thisModule = (\here -> Module (mkPkgName (loc_package here)) (mkModName (loc_module here))) <$> location

withDecDoc :: String -> Q Dec -> Q Dec
withDecDoc text = documented (Just text) []

withDecsDoc :: String -> Q [Dec] -> Q [Dec]
withDecsDoc text action = action >>= mapM (withDecDoc text . pure)

funD_doc :: Name -> [Q Clause] -> Maybe String -> [Maybe String] -> Q Dec
funD_doc name clauses text arguments = documented text arguments (funD name clauses)

patSynD_doc :: Name -> Q PatSynArgs -> Q PatSynDir -> Q Pat -> Maybe String -> [Maybe String] -> Q Dec
patSynD_doc name parameters direction pat text arguments = documented text arguments (patSynD name parameters direction pat)

dataD_doc :: Q Cxt -> Name -> [Q (TyVarBndr ())] -> Maybe (Q Kind) -> [Documented] -> [Q DerivClause] -> Maybe String -> Q Dec
dataD_doc context name binders kind constructors clauses text = documented text [] $
  DataD <$> context <*> pure name <*> sequence binders <*> sequence kind <*> mapM withConDoc constructors <*> sequence clauses

newtypeD_doc :: Q Cxt -> Name -> [Q (TyVarBndr ())] -> Maybe (Q Kind) -> Documented -> [Q DerivClause] -> Maybe String -> Q Dec
newtypeD_doc context name binders kind constructor clauses text = documented text [] $
  NewtypeD <$> context <*> pure name <*> sequence binders <*> sequence kind <*> withConDoc constructor <*> sequence clauses

typeDataD_doc :: Name -> [Q (TyVarBndr ())] -> Maybe (Q Kind) -> [Documented] -> Maybe String -> Q Dec
typeDataD_doc name binders kind constructors text = documented text [] $
  TypeDataD name <$> sequence binders <*> sequence kind <*> mapM withConDoc constructors

dataInstD_doc :: Q Cxt -> Maybe [Q (TyVarBndr ())] -> Q Type -> Maybe (Q Kind) -> [Documented] -> [Q DerivClause] -> Maybe String -> Q Dec
dataInstD_doc context binders left kind constructors clauses text = documented text [] $
  DataInstD <$> context <*> mapM sequence binders <*> left <*> sequence kind <*> mapM withConDoc constructors <*> sequence clauses

newtypeInstD_doc :: Q Cxt -> Maybe [Q (TyVarBndr ())] -> Q Type -> Maybe (Q Kind) -> Documented -> [Q DerivClause] -> Maybe String -> Q Dec
newtypeInstD_doc context binders left kind constructor clauses text = documented text [] $
  NewtypeInstD <$> context <*> mapM sequence binders <*> left <*> sequence kind <*> withConDoc constructor <*> sequence clauses
