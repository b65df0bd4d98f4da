-- | The everyday part of Template Haskell.
module Language.Haskell.TH
  ( -- * The monad
    Q, runQ, Quote (..), reportError, reportWarning, report, recover, location, Loc (..), runIO
    -- * Asking the compiler
  , reify, reifyModule, reifyFixity, reifyType, reifyInstances, isInstance, reifyRoles, reifyAnnotations
  , reifyConStrictness, newDeclarationGroup, lookupTypeName, lookupValueName, extsEnabled, isExtEnabled, putDoc, getDoc
  , Info (..), ModuleInfo (..), AnnLookup (..), DocLoc (..), Extension (..), InstanceDec, ParentName, Arity, Unlifted
    -- * Typed code
  , TExp, unType, Code (..), unTypeCode, unsafeCodeCoerce, hoistCode, bindCode, bindCode_, joinCode, liftCode
    -- * Names
  , Name, NameSpace, mkName, nameBase, nameModule, namePackage, nameSpace, tupleTypeName, tupleDataName
  , unboxedTupleTypeName, unboxedTupleDataName, unboxedSumTypeName, unboxedSumDataName, SumAlt, SumArity
    -- * Trees
  , Exp (..), Match (..), Clause (..), Body (..), Guard (..), Stmt (..), Range (..), Lit (..), Pat (..), FieldExp, FieldPat
  , Type (..), TyVarBndr (..), TyLit (..), Specificity (..), Role (..), Kind, Cxt, Pred
  , Dec (..), Con (..), Bang (..), SourceUnpackedness (..), SourceStrictness (..), DecidedStrictness (..), Strict
  , BangType, VarBangType, FunDep (..), TySynEqn (..), TypeFamilyHead (..), FamilyResultSig (..), InjectivityAnn (..)
  , PatSynDir (..), PatSynArgs (..), PatSynType, Foreign (..), Callconv (..), Safety (..)
  , Pragma (..), Inline (..), RuleMatch (..), Phases (..), RuleBndr (..), AnnTarget (..)
  , Fixity (..), FixityDirection (..), defaultFixity, maxPrecedence
  , module Language.Haskell.TH.Lib
    -- * Printing
  , Ppr (..), pprint, pprExp, pprLit, pprPat, pprParendType
  ) where

import Language.Haskell.TH.Lib
import Language.Haskell.TH.Ppr
import Language.Haskell.TH.Syntax
