{-# LANGUAGE FlexibleInstances #-}
-- | Prints the trees of Template Haskell as source.
module Language.Haskell.TH.Ppr
  ( Ppr (..), PprFlag (..), pprint, Precedence, appPrec, opPrec, unopPrec, funPrec, qualPrec, sigPrec, noPrec, nestDepth
  , pprExp, pprInfixExp, pprMaybeExp, pprFields, pprLit, pprString, pprPat, pprMatchPat, pprBody, pprGuarded, pprClause
  , pprType, pprParendType, pprFunArgType, pprTyLit, pprTyApp, pprCxt, pprForall, pprForallVis, TypeArg (..), split
  , pprBangType, pprVarBangType, pprFixity, pprPatSynSig, pprPatSynType, pprPrefixOcc, ppr_dec, ppr_sig, where_clause
  , parensIf, hashParens, quoteParens, bar, commaSep, commaSepWith, semiSep, semiSepWith, sepWith, showtextl
  , bytesToString, isSymOcc
  ) where

import Data.Char (chr, toLower)
import Data.Foldable (toList)
import Data.List (intersperse)
import Data.Ratio (denominator, numerator)
import Data.Word (Word8)
import GHC.Lexeme (startsVarSym)
import Language.Haskell.TH.PprLib
import Language.Haskell.TH.Syntax
import Prelude hiding ((<>))
import qualified Text.PrettyPrint as P

class Ppr a where
  ppr :: a -> Doc
  ppr_list :: [a] -> Doc
  ppr_list = vcat . map ppr

instance Ppr a => Ppr [a] where
  ppr = ppr_list

pprint :: Ppr a => a -> String
pprint = P.render . to_HPJ_Doc . ppr

type Precedence = Int

appPrec, opPrec, unopPrec, funPrec, qualPrec, sigPrec, noPrec :: Precedence
appPrec = 6
opPrec = 5
unopPrec = 4
funPrec = 3
qualPrec = 2
sigPrec = 1
noPrec = 0

nestDepth :: Int
nestDepth = 4

-- * Punctuation

parensIf :: Bool -> Doc -> Doc
parensIf needed = if needed then parens else id

hashParens, quoteParens :: Doc -> Doc
hashParens doc = text "(# " <> doc <> text " #)"
quoteParens doc = char '\'' <> parens doc

bar :: Doc
bar = char '|'

sepWith :: Doc -> (a -> Doc) -> [a] -> Doc
sepWith mark item = sep . punctuate mark . map item

commaSepWith, semiSepWith :: (a -> Doc) -> [a] -> Doc
commaSepWith = sepWith comma
semiSepWith = sepWith semi

commaSep, semiSep :: Ppr a => [a] -> Doc
commaSep = commaSepWith ppr
semiSep = semiSepWith ppr

-- | Several items get braces.
block :: Ppr a => [a] -> Doc
block items@(_ : _ : _) = braces (semiSep items)
block items = hcat (map ppr items)

perhaps :: (a -> Doc) -> Maybe a -> Doc
perhaps = maybe empty

unlessNull :: [a] -> Doc -> Doc
unlessNull items doc = if null items then empty else doc

indented :: Doc -> Doc
indented = nest nestDepth

inSum :: Doc -> SumAlt -> SumArity -> Doc
inSum doc alternative arity = hashParens (bars (alternative - 1) <> doc <> bars (arity - alternative))
  where bars count = hsep (replicate count bar)

showtextl :: Show a => a -> Doc
showtextl = text . map toLower . show

-- * Names and literals

instance Ppr Name where
  ppr = pprName

prefix, between, pprPrefixOcc :: Name -> Doc
prefix = pprName' Applied
between = pprName' Infix
pprPrefixOcc name = parensIf (isSymOcc name) (ppr name)

isSymOcc :: Name -> Bool
isSymOcc = any startsVarSym . take 1 . nameBase

instance Ppr Lit where
  ppr = pprLit noPrec

pprLit :: Precedence -> Lit -> Doc
pprLit p literal = case literal of
  IntegerL n -> signed n (integer n)
  RationalL x -> maybe (parensIf (p > noPrec) (integer (numerator x) <+> char '/' <+> integer (denominator x))) (signed x . text) (decimal x)
  CharL c -> text (show c)
  StringL s -> pprString s
  IntPrimL n -> signed n (integer n <> char '#')
  WordPrimL n -> integer n <> text "##"
  FloatPrimL x -> signed x (float (fromRational x) <> char '#')
  DoublePrimL x -> signed x (double (fromRational x) <> text "##")
  CharPrimL c -> text (show c) <> char '#'
  StringPrimL bytes -> pprString (bytesToString bytes) <> char '#'
  BytesPrimL _ -> pprString "<binary data>"
  where
    signed :: (Num a, Ord a) => a -> Doc -> Doc
    signed n = parensIf (p > noPrec && n < 0)

-- | A fraction as a literal, if its digits end.
decimal :: Rational -> Maybe String
decimal x
  | x < 0 = ('-' :) <$> decimal (negate x)
  | x == 0 = Just "0.0"
  | denominator scaled /= 1 = Nothing
  | power < -1 || power > 6 = Just (withoutZero (point 1) ++ 'e' : show power)
  | otherwise = Just (point (power + 1))
  where
    places = 4 * length (show (denominator x))
    scaled = x * 10 ^ places
    digits = show (numerator scaled)
    power = length digits - places - 1
    point at = let (whole, rest) = splitAt at digits in orZero whole ++ "." ++ orZero (reverse (dropWhile (== '0') (reverse rest)))
    withoutZero mantissa = if drop 1 mantissa == ".0" then take 1 mantissa else mantissa
    orZero part = if null part then "0" else part

-- | A line of the string is a line of the source.
pprString :: String -> Doc
pprString = vcat . map text . go "\""
  where
    go start s = case break (== '\n') s of
      (line, _ : rest@(_ : _)) -> (start ++ escaped line ++ "\\n\\") : go "\\" rest
      _ -> [start ++ escaped s ++ "\""]
    escaped = init . drop 1 . show

bytesToString :: [Word8] -> String
bytesToString = map (chr . fromIntegral)

-- * Expressions

instance Ppr Exp where
  ppr = pprExp noPrec

pprExp :: Precedence -> Exp -> Doc
pprExp p expr = case expr of
  VarE name -> prefix name
  ConE name -> prefix name
  UnboundVarE name -> prefix name
  LitE literal -> pprLit p literal
  LabelE label -> text ('#' : label)
  ImplicitParamVarE name -> text ('?' : name)
  AppE f x -> parensIf (p >= appPrec) (pprExp opPrec f <+> pprExp appPrec x)
  AppTypeE f ty -> parensIf (p >= appPrec) (pprExp opPrec f <+> char '@' <> pprParendType ty)
  ParensE inner -> parens (ppr inner)
  UInfixE a op b -> parensIf (p > unopPrec) (pprExp unopPrec a <+> pprInfixExp op <+> pprExp unopPrec b)
  InfixE (Just a) op (Just b) -> parensIf (p >= opPrec) (pprExp opPrec a <+> pprInfixExp op <+> pprExp opPrec b)
  InfixE a op b -> parens (pprMaybeExp sigPrec a <+> pprInfixExp op <+> pprMaybeExp sigPrec b)
  LamE [] body -> pprExp p body
  LamE pats body -> open (char '\\' <> hsep (map (pprPat appPrec) pats) <+> arrow <+> ppr body)
  LamCaseE matches -> open (text "\\case" $$ braces (semiSep matches))
  LamCasesE clauses -> open (text "\\cases" $$ braces (semiSepWith (pprClause False) clauses))
  TupE [Just only] -> pprExp p (ConE (tupleDataName 1) `AppE` only)
  TupE parts -> parens (commaSepWith (pprMaybeExp noPrec) parts)
  UnboxedTupE parts -> hashParens (commaSepWith (pprMaybeExp noPrec) parts)
  UnboxedSumE inner alternative arity -> inSum (ppr inner) alternative arity
  CondE test yes no -> open (sep [text "if" <+> ppr test, nest 1 (text "then" <+> ppr yes), nest 1 (text "else" <+> ppr no)])
  MultiIfE [] -> open (text "if {}")
  MultiIfE (first : rest) -> open (vcat (text "if" <+> pprGuarded arrow first : map (nest 3 . pprGuarded arrow) rest))
  LetE decs body -> open (text "let" <+> block decs $$ text " in" <+> ppr body)
  CaseE scrutinee matches -> open (text "case" <+> ppr scrutinee <+> text "of" $$ braces (semiSep matches))
  DoE home stmts -> open (qualified home "do" <+> block stmts)
  MDoE home stmts -> open (qualified home "mdo" <+> block stmts)
  CompE [] -> text "<<Empty CompExp>>"
  CompE [only] -> brackets (ppr only)
  CompE stmts -> brackets (ppr (last stmts) <+> bar <+> commaSep (init stmts))
  ArithSeqE range -> ppr range
  ListE elements -> brackets (commaSep elements)
  SigE inner ty -> open (pprExp sigPrec inner <+> dcolon <+> pprType sigPrec ty)
  RecConE name fields -> prefix name <> braces (pprFields fields)
  RecUpdE record fields -> pprExp appPrec record <> braces (pprFields fields)
  StaticE inner -> parensIf (p >= appPrec) (text "static" <+> pprExp appPrec inner)
  GetFieldE record label -> pprExp appPrec record <> text ('.' : label)
  ProjectionE labels -> parens (text (concatMap ('.' :) (toList labels)))
  where
    open = parensIf (p > noPrec)
    qualified home keyword = text (maybe "" ((++ ".") . modString) home ++ keyword)

pprInfixExp :: Exp -> Doc
pprInfixExp (VarE name) = between name
pprInfixExp (ConE name) = between name
pprInfixExp (UnboundVarE name) = between name
pprInfixExp other = char '`' <> ppr other <> char '`'

pprMaybeExp :: Precedence -> Maybe Exp -> Doc
pprMaybeExp = perhaps . pprExp

pprFields :: [(Name, Exp)] -> Doc
pprFields = commaSepWith assignment

assignment :: Ppr a => (Name, a) -> Doc
assignment (name, value) = prefix name <+> equals <+> ppr value

instance Ppr Range where
  ppr range = brackets $ case range of
    FromR a -> ppr a <+> dots
    FromThenR a b -> ppr a <> comma <+> ppr b <+> dots
    FromToR a c -> ppr a <+> dots <+> ppr c
    FromThenToR a b c -> ppr a <> comma <+> ppr b <+> dots <+> ppr c
    where dots = text ".."

instance Ppr Stmt where
  ppr (BindS pat source) = ppr pat <+> text "<-" <+> ppr source
  ppr (LetS decs) = text "let" <+> braces (semiSep decs)
  ppr (NoBindS expr) = ppr expr
  ppr (ParS branches) = sepWith bar commaSep branches
  ppr (RecS stmts) = text "rec" <+> braces (semiSep stmts)

instance Ppr Match where
  ppr (Match pat body decs) = pprMatchPat pat <+> pprBody False body $$ where_clause decs

instance Ppr Clause where
  ppr = pprClause True

-- | The flag says whether a body follows @=@, and not @->@.
pprClause :: Bool -> Clause -> Doc
pprClause isEquation (Clause pats body decs) = hsep (map (pprPat appPrec) pats) <+> pprBody isEquation body $$ where_clause decs

pprBody :: Bool -> Body -> Doc
pprBody isEquation body = case body of
  NormalB expr -> mark <+> ppr expr
  GuardedB branches -> indented (vcat (map (pprGuarded mark) branches))
  where mark = if isEquation then equals else arrow

pprGuarded :: Doc -> (Guard, Exp) -> Doc
pprGuarded mark (NormalG test, result) = bar <+> ppr test <+> mark <+> ppr result
pprGuarded mark (PatG stmts, result) = bar <+> vcat (punctuate comma (map ppr stmts)) $$ indented (mark <+> ppr result)

where_clause :: [Dec] -> Doc
where_clause decs = unlessNull decs (indented (text "where" <+> braces (semiSepWith (ppr_dec False) decs)))

-- * Patterns

instance Ppr Pat where
  ppr = pprPat noPrec

pprPat :: Precedence -> Pat -> Doc
pprPat p pat = case pat of
  LitP literal -> pprLit p literal
  VarP name -> prefix name
  WildP -> char '_'
  TupP [only] -> pprPat p (ConP (tupleDataName 1) [] [only])
  TupP parts -> parens (commaSepWith (pprPat sigPrec) parts)
  UnboxedTupP parts -> hashParens (commaSep parts)
  UnboxedSumP inner alternative arity -> inSum (ppr inner) alternative arity
  ConP name types fields ->
    parensIf (p >= appPrec) (prefix name <+> sep (map ((char '@' <>) . pprParendType) types) <+> sep (map (pprPat appPrec) fields))
  ParensP inner -> parens (ppr inner)
  UInfixP a op b -> parensIf (p > unopPrec) (pprPat unopPrec a <+> between op <+> pprPat unopPrec b)
  InfixP a op b -> parensIf (p >= opPrec) (pprPat opPrec a <+> between op <+> pprPat opPrec b)
  TildeP inner -> open (char '~' <> pprPat appPrec inner)
  BangP inner -> open (char '!' <> pprPat appPrec inner)
  AsP name inner -> open (ppr name <> char '@' <> pprPat appPrec inner)
  RecP name fields -> open (prefix name <+> braces (commaSepWith assignment fields))
  ListP parts -> brackets (commaSep parts)
  SigP inner ty -> parensIf (p > sigPrec) (ppr inner <+> dcolon <+> ppr ty)
  ViewP view inner -> open (ppr view <+> arrow <+> ppr inner)
  where open = parensIf (p > noPrec)

pprMatchPat :: Pat -> Doc
pprMatchPat pat@SigP {} = parens (ppr pat)
pprMatchPat pat = ppr pat

-- * Types

instance Ppr Type where
  ppr = pprType noPrec

data TypeArg = TANormal Type | TyArg Kind

instance Ppr TypeArg where
  ppr (TANormal ty) = parensIf (ty == StarT) (ppr ty)
  ppr (TyArg kind) = char '@' <> parensIf (kind == StarT) (ppr kind)

-- | The head of an application, and its arguments.
split :: Type -> (Type, [TypeArg])
split = go []
  where
    go args (AppT f x) = go (TANormal x : args) f
    go args (AppKindT f kind) = go (TyArg kind : args) f
    go args ty = (ty, args)

pprType :: Precedence -> Type -> Doc
pprType p (ForallT binders context body) = parensIf (p >= funPrec) (sep [pprForall binders context, pprType qualPrec body])
pprType p (ForallVisT binders body) = parensIf (p >= funPrec) (sep [pprForallVis binders [], pprType qualPrec body])
pprType p ty = pprTyApp p (split ty)

pprTyApp :: Precedence -> (Type, [TypeArg]) -> Doc
pprTyApp p application = case application of
  (MulArrowT, [TANormal count, TANormal from, TANormal to])
    | count == PromotedT manyName -> function from arrow to
    | count == PromotedT oneName -> function from (text "%1 ->") to
    | otherwise -> function from (char '%' <> pprParendType count <+> arrow) to
  (ArrowT, [TANormal from, TANormal to]) -> function from arrow to
  (EqualityT, [TANormal a, TANormal b]) -> parensIf (p >= opPrec) (sep [pprType opPrec a <+> char '~' <+> pprType opPrec b])
  (ListT, [TANormal element]) -> brackets (ppr element)
  (TupleT 1, args) -> pprTyApp p (ConT (tupleTypeName 1), args)
  (PromotedTupleT 1, args) -> pprTyApp p (PromotedT (tupleDataName 1), args)
  (TupleT size, args) | Just parts <- exactly size args -> parens (commaSep parts)
  (PromotedTupleT size, args) | Just parts <- exactly size args -> quoteParens (commaSep parts)
  (ty, []) -> pprParendType ty
  (ty, args) -> parensIf (p >= appPrec) (pprParendType ty <+> sep (map argument args))
  where
    function from mark to = parensIf (p >= funPrec) (sep [pprFunArgType from <+> mark, pprType qualPrec to])
    exactly size args = let parts = [ty | TANormal ty <- args] in if length args == size && length parts == size then Just parts else Nothing
    argument (TANormal ty) = parensIf (ty == StarT) (pprParendType ty)
    argument (TyArg kind) = char '@' <> argument (TANormal kind)

pprFunArgType :: Type -> Doc
pprFunArgType = pprType funPrec

pprParendType :: Type -> Doc
pprParendType ty = case ty of
  VarT name -> prefix name
  ConT name -> prefix name
  PromotedT name -> char '\'' <> prefix name
  LitT literal -> pprTyLit literal
  TupleT 1 -> prefix (tupleTypeName 1)
  TupleT size -> parens (commas size)
  UnboxedTupleT size -> hashParens (commas size)
  UnboxedSumT arity -> hashParens (hcat (replicate (arity - 1) bar))
  PromotedTupleT 1 -> pprParendType (PromotedT (tupleDataName 1))
  PromotedTupleT size -> quoteParens (commas size)
  ArrowT -> parens arrow
  MulArrowT -> text "FUN"
  EqualityT -> text "(~)"
  ListT -> text "[]"
  PromotedNilT -> text "'[]"
  PromotedConsT -> text "'(:)"
  StarT -> char '*'
  ConstraintT -> text "Constraint"
  WildCardT -> char '_'
  SigT inner kind -> parens (pprType sigPrec inner <+> dcolon <+> ppr kind)
  ParensT inner -> ppr inner
  InfixT a op b -> parens (pprType opPrec a <+> between op <+> pprType opPrec b)
  PromotedInfixT a op b -> parens (pprType opPrec a <+> char '\'' <> between op <+> pprType opPrec b)
  UInfixT {} -> parens (unresolved ty)
  PromotedUInfixT {} -> parens (unresolved ty)
  ImplicitParamT name inner -> parens (text ('?' : name) <+> dcolon <+> ppr inner)
  _ -> pprType appPrec ty
  where
    commas size = text (replicate (size - 1) ',')
    unresolved (UInfixT a op b) = unresolved a <+> between op <+> unresolved b
    unresolved (PromotedUInfixT a op b) = unresolved a <+> char '\'' <> between op <+> unresolved b
    unresolved operand = pprType unopPrec operand

instance Ppr TyLit where
  ppr = pprTyLit

pprTyLit :: TyLit -> Doc
pprTyLit (NumTyLit n) = integer n
pprTyLit (StrTyLit s) = text (show s)
pprTyLit (CharTyLit c) = text (show c)

class PprFlag flag where
  pprTyVarBndr :: TyVarBndr flag -> Doc

instance PprFlag () where
  pprTyVarBndr (PlainTV name _) = ppr name
  pprTyVarBndr (KindedTV name _ kind) = parens (ppr name <+> dcolon <+> ppr kind)

instance PprFlag Specificity where
  pprTyVarBndr (PlainTV name InferredSpec) = braces (ppr name)
  pprTyVarBndr (KindedTV name InferredSpec kind) = braces (ppr name <+> dcolon <+> ppr kind)
  pprTyVarBndr binder = pprTyVarBndr (() <$ binder)

instance PprFlag flag => Ppr (TyVarBndr flag) where
  ppr = pprTyVarBndr

pprForall :: [TyVarBndr Specificity] -> Cxt -> Doc
pprForall = quantifier (char '.')

pprForallVis :: [TyVarBndr ()] -> Cxt -> Doc
pprForallVis = quantifier arrow

quantifier :: Ppr binder => Doc -> [binder] -> Cxt -> Doc
quantifier end binders context = unlessNull binders (text "forall" <+> spaced binders <+> end) <+> pprCxt context

spaced :: Ppr a => [a] -> Doc
spaced = hsep . map ppr

pprCxt :: Cxt -> Doc
pprCxt context = unlessNull context (predicates funPrec context <+> text "=>")

predicates :: Precedence -> Cxt -> Doc
predicates p [only] = pprType p only
predicates _ context = parens (commaSep context)

instance Ppr Role where
  ppr NominalR = text "nominal"
  ppr RepresentationalR = text "representational"
  ppr PhantomR = text "phantom"
  ppr InferR = char '_'

-- * Declarations

instance Ppr Dec where
  ppr = ppr_dec True

-- | The flag says whether it is at the top level, where families and their instances have keywords.
ppr_dec :: Bool -> Dec -> Doc
ppr_dec isTop dec = case dec of
  FunD name clauses -> (if isTop then vcat else semiSepWith id) [pprPrefixOcc name <+> ppr clause | clause <- clauses]
  ValD pat body decs -> ppr pat <+> pprBody True body $$ where_clause decs
  SigD name ty -> pprPrefixOcc name <+> dcolon <+> ppr ty
  KiSigD name kind -> text "type" <+> ppr_dec isTop (SigD name kind)
  DefaultSigD name ty -> text "default" <+> ppr_dec isTop (SigD name ty)
  TySynD name binders ty -> text "type" <+> applied name binders <+> equals <+> ppr ty
  DataD context name binders kind cons clauses -> dataType (text "data") context (applied name binders) kind cons clauses
  NewtypeD context name binders kind con clauses -> dataType (text "newtype") context (applied name binders) kind [con] clauses
  TypeDataD name binders kind cons -> dataType (text "type data") [] (applied name binders) kind cons []
  ClassD context name binders dependencies decs ->
    text "class" <+> pprCxt context <+> applied name binders <+> ppr dependencies $$ where_clause decs
  InstanceD overlap context ty decs -> text "instance" <+> perhaps overlapPragma overlap <+> pprCxt context <+> ppr ty $$ where_clause decs
  StandaloneDerivD strategy context ty -> hsep [text "deriving", perhaps ppr strategy, text "instance", pprCxt context, ppr ty]
  DataFamilyD name binders kind -> text "data" <+> top "family" <+> applied name binders <+> perhaps kindSignature kind
  DataInstD context binders ty kind cons clauses -> dataType (instanceOf "data" binders) context (ppr ty) kind cons clauses
  NewtypeInstD context binders ty kind con clauses -> dataType (instanceOf "newtype" binders) context (ppr ty) kind [con] clauses
  TySynInstD equation -> text "type" <+> top "instance" <+> typeEquation equation
  OpenTypeFamilyD family -> text "type" <+> top "family" <+> familyHead family
  ClosedTypeFamilyD family equations ->
    hang (text "type family" <+> familyHead family <+> text "where") nestDepth (vcat (map typeEquation equations))
  RoleAnnotD name roles -> text "type role" <+> ppr name <+> spaced roles
  ForeignD declaration -> ppr declaration
  InfixD fixity name -> pprFixity name fixity
  DefaultD types -> text "default" <+> parens (commaSep types)
  PragmaD inner -> ppr inner
  PatSynD name parameters direction pat -> text "pattern" <+> left <+> ppr direction <+> right
    where
      left = case parameters of
        InfixPatSyn a b -> ppr a <+> between name <+> ppr b
        _ -> prefix name <+> ppr parameters
      right = case direction of
        ExplBidir clauses -> hang (ppr pat <+> text "where") nestDepth (vcat [prefix name <+> ppr clause | clause <- clauses])
        _ -> ppr pat
  PatSynSigD name ty -> pprPatSynSig name ty
  ImplicitParamBindD name value -> text ('?' : name) <+> equals <+> ppr value
  where
    top keyword = if isTop then text keyword else empty
    instanceOf keyword binders = text keyword <+> top "instance" <+> explicitForall binders
    overlapPragma overlap = text $ case overlap of
      Overlappable -> "{-# OVERLAPPABLE #-}"
      Overlapping -> "{-# OVERLAPPING #-}"
      Overlaps -> "{-# OVERLAPS #-}"
      Incoherent -> "{-# INCOHERENT #-}"

applied :: Name -> [TyVarBndr ()] -> Doc
applied name binders = prefix name <+> spaced binders

kindSignature :: Kind -> Doc
kindSignature kind = dcolon <+> ppr kind

explicitForall :: Maybe [TyVarBndr ()] -> Doc
explicitForall = perhaps (\binders -> text "forall" <+> sep (map ppr binders) <+> char '.')

typeEquation :: TySynEqn -> Doc
typeEquation (TySynEqn binders left right) = explicitForall binders <+> ppr left <+> equals <+> ppr right

familyHead :: TypeFamilyHead -> Doc
familyHead (TypeFamilyHead name binders result injectivity) = applied name binders <+> ppr result <+> perhaps ppr injectivity

dataType :: Doc -> Cxt -> Doc -> Maybe Kind -> [Con] -> [DerivClause] -> Doc
dataType keyword context left kind cons clauses = sep
  [ keyword <+> pprCxt context <+> left <+> perhaps kindSignature kind <+> (if isGadt then text "where" else empty)
  , indented (vcat (if isGadt then map ppr cons else zipWith (<+>) (equals : repeat bar) (map ppr cons)))
  , unlessNull clauses (indented (vcat (map ppr clauses)))
  ]
  where
    isGadt = any hasResult cons
    hasResult GadtC {} = True
    hasResult RecGadtC {} = True
    hasResult (ForallC _ _ con) = hasResult con
    hasResult _ = False

instance Ppr Con where
  ppr = go empty
    where
      go outer con = case con of
        NormalC name fields -> outer `before` (prefix name <+> sep (map pprBangType fields))
        RecC name fields -> outer `before` (prefix name <+> record fields)
        InfixC a name b -> outer `before` (pprBangType a <+> between name <+> pprBangType b)
        ForallC binders context inner -> go (outer <+> pprForall binders context) inner
        GadtC names [] result -> signature names <+> outer <+> ppr result
        GadtC names fields result -> signature names <+> outer <+> sepWith (space <> arrow) pprBangType fields <+> arrow <+> ppr result
        RecGadtC names fields result -> signature names <+> outer <+> record fields <+> arrow <+> ppr result
      before outer doc = sep [outer, doc]
      record = braces . commaSepWith pprVarBangType
      signature names = commaSepWith prefix names <+> dcolon

pprBangType :: BangType -> Doc
pprBangType (mark, ty) = ppr mark <> pprParendType ty

pprVarBangType :: VarBangType -> Doc
pprVarBangType (name, mark, ty) = prefix name <+> dcolon <+> pprBangType (mark, ty)

instance Ppr Bang where
  ppr (Bang unpackedness strictness) = ppr unpackedness <+> ppr strictness

instance Ppr SourceUnpackedness where
  ppr NoSourceUnpackedness = empty
  ppr SourceNoUnpack = text "{-# NOUNPACK #-}"
  ppr SourceUnpack = text "{-# UNPACK #-}"

instance Ppr SourceStrictness where
  ppr NoSourceStrictness = empty
  ppr SourceLazy = char '~'
  ppr SourceStrict = char '!'

instance Ppr DecidedStrictness where
  ppr DecidedLazy = empty
  ppr DecidedStrict = char '!'
  ppr DecidedUnpack = text "{-# UNPACK #-} !"

instance Ppr DerivClause where
  ppr (DerivClause (Just via@ViaStrategy {}) classes) = text "deriving" <+> predicates appPrec classes <+> ppr via
  ppr (DerivClause strategy classes) = text "deriving" <+> perhaps ppr strategy <+> predicates appPrec classes

instance Ppr DerivStrategy where
  ppr StockStrategy = text "stock"
  ppr AnyclassStrategy = text "anyclass"
  ppr NewtypeStrategy = text "newtype"
  ppr (ViaStrategy ty) = text "via" <+> pprParendType ty

instance Ppr FunDep where
  ppr (FunDep from to) = spaced from <+> arrow <+> spaced to
  ppr_list dependencies = unlessNull dependencies (bar <+> commaSep dependencies)

instance Ppr FamilyResultSig where
  ppr NoSig = empty
  ppr (KindSig kind) = kindSignature kind
  ppr (TyVarSig binder) = equals <+> ppr binder

instance Ppr InjectivityAnn where
  ppr (InjectivityAnn result determined) = bar <+> ppr result <+> arrow <+> spaced determined

instance Ppr PatSynDir where
  ppr ImplBidir = equals
  ppr _ = text "<-"

instance Ppr PatSynArgs where
  ppr (PrefixPatSyn names) = sep (map ppr names)
  ppr (InfixPatSyn a b) = ppr a <+> ppr b
  ppr (RecordPatSyn names) = braces (commaSepWith prefix names)

pprPatSynSig :: Name -> PatSynType -> Doc
pprPatSynSig name ty = text "pattern" <+> pprPrefixOcc name <+> dcolon <+> pprPatSynType ty

-- | An empty required context is written if there is a provided one.
pprPatSynType :: PatSynType -> Doc
pprPatSynType (ForallT universal required inner@(ForallT existential provided body))
  | null existential && null provided = ppr (ForallT universal required body)
  | null required = pprForall universal [] <+> text "() =>" <+> ppr inner
pprPatSynType ty = ppr ty

instance Ppr Foreign where
  ppr (ImportF convention safety entity name ty) =
    text "foreign import" <+> showtextl convention <+> showtextl safety <+> text (show entity) <+> ppr name <+> kindSignature ty
  ppr (ExportF convention entity name ty) =
    text "foreign export" <+> showtextl convention <+> text (show entity) <+> ppr name <+> kindSignature ty

pprFixity :: Name -> Fixity -> Doc
pprFixity _ fixity | fixity == defaultFixity = empty
pprFixity name (Fixity precedence direction) = text keyword <+> int precedence <+> between name
  where keyword = case direction of { InfixL -> "infixl"; InfixR -> "infixr"; InfixN -> "infix" }

-- * Pragmas

instance Ppr Pragma where
  ppr pragma = case pragma of
    InlineP name inline sort phases -> enclosed (ppr inline <+> ppr sort <+> ppr phases <+> prefix name)
    OpaqueP name -> enclosed (text "OPAQUE" <+> prefix name)
    SpecialiseP name ty inline phases ->
      enclosed (text "SPECIALISE" <+> perhaps ppr inline <+> ppr phases <+> sep [prefix name <+> dcolon, nest 2 (ppr ty)])
    SpecialiseInstP ty -> enclosed (text "SPECIALISE instance" <+> ppr ty)
    RuleP name types terms left right phases -> sep
      [ text "{-# RULES" <+> pprString name <+> ppr phases
      , indented (perhaps binding types <+> maybe (unlessNull terms) (const id) types (binding terms) <+> ppr left)
      , indented (equals <+> ppr right <+> text "#-}")
      ]
    AnnP target value -> enclosed (text "ANN" <+> annotated target <+> ppr value)
    LineP line file -> enclosed (text "LINE" <+> int line <+> text (show file))
    CompleteP names ty -> enclosed (text "COMPLETE" <+> fsep (punctuate comma (map prefix names)) <+> perhaps ((dcolon <+>) . prefix) ty)
    where
      enclosed doc = text "{-#" <+> doc <+> text "#-}"
      binding :: Ppr a => [a] -> Doc
      binding binders = text "forall" <+> fsep (map ppr binders) <+> char '.'
      annotated ModuleAnnotation = text "module"
      annotated (TypeAnnotation name) = text "type" <+> prefix name
      annotated (ValueAnnotation name) = prefix name

instance Ppr Inline where
  ppr NoInline = text "NOINLINE"
  ppr Inline = text "INLINE"
  ppr Inlinable = text "INLINABLE"

instance Ppr RuleMatch where
  ppr ConLike = text "CONLIKE"
  ppr FunLike = empty

instance Ppr Phases where
  ppr AllPhases = empty
  ppr (FromPhase phase) = brackets (int phase)
  ppr (BeforePhase phase) = brackets (char '~' <> int phase)

instance Ppr RuleBndr where
  ppr (RuleVar name) = ppr name
  ppr (TypedRuleVar name ty) = parens (ppr name <+> kindSignature ty)

-- * What the compiler tells a splice

instance Ppr Info where
  ppr info = case info of
    TyConI dec -> ppr dec
    ClassI dec instances -> ppr dec $$ ppr instances
    FamilyI dec instances -> ppr dec $$ ppr instances
    PrimTyConI name arity isUnlifted ->
      text (if isUnlifted then "Primitive unlifted" else "Primitive") <+> text "type constructor" <+> quotes (ppr name) <+> text "arity" <+> int arity
    ClassOpI name ty parent -> text "Class op from" <+> ppr parent <> colon <+> ppr_sig name ty
    DataConI name ty parent -> text "Constructor from" <+> ppr parent <> colon <+> ppr_sig name ty
    PatSynI name ty -> pprPatSynSig name ty
    TyVarI name ty -> text "Type variable" <+> ppr name <+> equals <+> ppr ty
    VarI name ty dec -> ppr_sig name ty $$ perhaps ppr dec

ppr_sig :: Name -> Type -> Doc
ppr_sig name ty = prefix name <+> kindSignature ty

instance Ppr Module where
  ppr (Module package home) = text (pkgString package) <+> text (modString home)

instance Ppr ModuleInfo where
  ppr (ModuleInfo imports) = text "Module imports" <+> commaSep imports

instance Ppr Loc where
  ppr (Loc _ package home start end) = hcat (intersperse colon [text package, text home, position start <> char '-' <> position end])
    where position (line, column) = int line <> colon <> int column
