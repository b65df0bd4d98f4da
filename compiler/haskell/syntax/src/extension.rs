//! The language extensions that lazyvm has, and sets of them.

macro_rules! extensions {
    ($($name:ident)*) => {
        /// Named as in a `LANGUAGE` pragma. `NoX` is the absence of `X`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Extension { $($name),* }

        impl Extension {
            pub const ALL: &[Extension] = &[$(Extension::$name),*];

            pub fn name(self) -> &'static str {
                match self { $(Extension::$name => stringify!($name)),* }
            }
        }
    };
}

extensions! {
    AllowAmbiguousTypes BangPatterns BinaryLiterals BlockArguments CPP ConstrainedClassMethods
    ConstraintKinds DatatypeContexts DefaultSignatures DeriveAnyClass DeriveDataTypeable
    DeriveFoldable DeriveFunctor DeriveGeneric DeriveTraversable DerivingStrategies
    DoAndIfThenElse EmptyCase
    EmptyDataDecls EmptyDataDeriving ExistentialQuantification ExplicitForAll ExplicitNamespaces
    ExtendedDefaultRules FlexibleContexts FlexibleInstances ForeignFunctionInterface
    FunctionalDependencies GADTSyntax GADTs GeneralizedNewtypeDeriving HexFloatLiterals
    ImplicitPrelude ImportQualifiedPost IncoherentInstances InferPolyRec InstanceSigs KindSignatures LambdaCase
    MagicHash MonoLocalBinds MonomorphismRestriction MultiParamTypeClasses MultiWayIf
    NPlusKPatterns NamedFieldPuns NegativeLiterals NondecreasingIndentation NumericUnderscores
    OverlappingInstances OverloadedStrings PackageImports ParallelListComp PartialTypeSignatures
    PatternGuards PatternSynonyms PolyKinds PostfixOperators RankNTypes RecordWildCards ScopedTypeVariables
    Staging StandaloneDeriving Strict StrictData TaggedRecords TupleSections TypeApplications TypeOperators
    TypeSynonymInstances UnboxedTuples UndecidableInstances UnicodeSyntax ViewPatterns
}

use Extension::*;

impl Extension {
    fn from_name(name: &str) -> Option<Extension> {
        match name {
            "GeneralisedNewtypeDeriving" => Some(GeneralizedNewtypeDeriving),
            "NullaryTypeClasses" => Some(MultiParamTypeClasses),
            "PatternSignatures" => Some(ScopedTypeVariables),
            "PolymorphicComponents" | "Rank2Types" => Some(RankNTypes),
            "RecordPuns" => Some(NamedFieldPuns),
            _ => Extension::ALL
                .iter()
                .copied()
                .find(|extension| extension.name() == name),
        }
    }

    /// What switching this on also switches on.
    fn implies(self) -> &'static [Extension] {
        match self {
            DeriveTraversable => &[DeriveFunctor, DeriveFoldable],
            ExistentialQuantification | RankNTypes | ScopedTypeVariables => &[ExplicitForAll],
            FlexibleInstances => &[TypeSynonymInstances],
            FunctionalDependencies => &[MultiParamTypeClasses],
            GADTs => &[GADTSyntax, MonoLocalBinds],
            MultiParamTypeClasses => &[ConstrainedClassMethods],
            PolyKinds => &[KindSignatures],
            Strict => &[StrictData],
            TypeOperators => &[ExplicitNamespaces],
            _ => &[],
        }
    }
}

/// A set of extensions. The default is GHC's: Haskell 2010 with `NondecreasingIndentation`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extensions(u128);

impl Default for Extensions {
    fn default() -> Extensions {
        let mut set = Extensions(0);
        for extension in [
            DatatypeContexts,
            DoAndIfThenElse,
            EmptyDataDecls,
            ForeignFunctionInterface,
            ImplicitPrelude,
            MonomorphismRestriction,
            NondecreasingIndentation,
            PatternGuards,
        ] {
            set.enable(extension);
        }
        set
    }
}

impl Extensions {
    pub fn has(self, extension: Extension) -> bool {
        self.0 & (1 << extension as u32) != 0
    }

    /// Switches on `extension` and all that it implies.
    pub fn enable(&mut self, extension: Extension) {
        self.0 |= 1 << extension as u32;
        for &implied in extension.implies() {
            self.enable(implied);
        }
    }

    pub fn disable(&mut self, extension: Extension) {
        self.0 &= !(1 << extension as u32);
    }

    /// Applies a name from a `LANGUAGE` pragma or an `-X` option: an extension, its
    /// negation, or an edition of the language. The error is a message for the user.
    pub fn set_by_name(&mut self, name: &str) -> Result<(), String> {
        match name {
            "Haskell98" => self.switch(ONLY_HASKELL98, ONLY_HASKELL2010),
            "Haskell2010" => self.switch(ONLY_HASKELL2010, ONLY_HASKELL98),
            "GHC2021" => self.switch(GHC2021, ONLY_HASKELL98),
            _ => return self.set_extension(name),
        }
        Ok(())
    }

    /// Switches on the part of GHC's `-fglasgow-exts` that we have.
    pub fn enable_glasgow(&mut self) {
        self.switch(GLASGOW, &[]);
    }

    fn switch(&mut self, on: &[Extension], off: &[Extension]) {
        on.iter().for_each(|&extension| self.enable(extension));
        off.iter().for_each(|&extension| self.disable(extension));
    }

    fn set_extension(&mut self, name: &str) -> Result<(), String> {
        let listed = |list: &str, name: &str| list.split_whitespace().any(|entry| entry == name);
        let negated = name.strip_prefix("No");
        if let Some(extension) = Extension::from_name(name) {
            self.enable(extension);
        } else if let Some(extension) = negated.and_then(Extension::from_name) {
            self.disable(extension);
        } else if listed(UNSUPPORTED, name) {
            return Err(format!("lazyvm does not support the {name} extension"));
        } else if !listed(WITHOUT_EFFECT, name)
            && !negated
                .is_some_and(|name| listed(UNSUPPORTED, name) || listed(WITHOUT_EFFECT, name))
        {
            let distance =
                |known: &&str| strsim::levenshtein(&known.to_lowercase(), &name.to_lowercase());
            let nearest = Extension::ALL
                .iter()
                .map(|extension| extension.name())
                .min_by_key(distance);
            return Err(
                match nearest.filter(|known| distance(known) <= name.len() / 4) {
                    Some(known) => format!("unknown extension `{name}`; did you mean `{known}`?"),
                    None => format!("unknown extension `{name}`"),
                },
            );
        }
        Ok(())
    }
}

const ONLY_HASKELL98: &[Extension] = &[NPlusKPatterns, NondecreasingIndentation];
const ONLY_HASKELL2010: &[Extension] = &[
    DoAndIfThenElse,
    EmptyDataDecls,
    ForeignFunctionInterface,
    PatternGuards,
];

const GHC2021: &[Extension] = &[
    PolyKinds,
    BangPatterns,
    BinaryLiterals,
    ConstraintKinds,
    DeriveDataTypeable,
    DeriveGeneric,
    DeriveTraversable,
    EmptyCase,
    EmptyDataDeriving,
    ExistentialQuantification,
    ExplicitNamespaces,
    FlexibleContexts,
    FlexibleInstances,
    GADTSyntax,
    GeneralizedNewtypeDeriving,
    HexFloatLiterals,
    ImportQualifiedPost,
    InstanceSigs,
    KindSignatures,
    MultiParamTypeClasses,
    NumericUnderscores,
    PostfixOperators,
    RankNTypes,
    ScopedTypeVariables,
    StandaloneDeriving,
    TupleSections,
    TypeApplications,
    TypeOperators,
];

const GLASGOW: &[Extension] = &[
    DeriveDataTypeable,
    DeriveGeneric,
    DeriveTraversable,
    ExistentialQuantification,
    FlexibleContexts,
    FlexibleInstances,
    FunctionalDependencies,
    GeneralizedNewtypeDeriving,
    KindSignatures,
    MagicHash,
    ParallelListComp,
    PostfixOperators,
    RankNTypes,
    ScopedTypeVariables,
    StandaloneDeriving,
    TypeOperators,
    UnboxedTuples,
    UnicodeSyntax,
];

/// Names that GHC knows and that change nothing in a program that we can run.
const WITHOUT_EFFECT: &str = "
    AutoDeriveTypeable CUSKs DeriveLift DisambiguateRecordFields MonadFailDesugaring MonoPatBinds
    RelaxedPolyRec Safe StarIsType TraditionalRecordSyntax Trustworthy Unsafe
    CApiFFI InterruptibleFFI UnliftedFFITypes";

/// GHC's extensions that lazyvm refuses. Switching one off is allowed.
const UNSUPPORTED: &str = "
    AlternativeLayoutRule ApplicativeDo Arrows DataKinds DeepSubsumption
    DerivingVia DoRec DuplicateRecordFields ExtendedLiterals GHC2024 GHCForeignImportPrim
    ImplicitParams ImpredicativeTypes JavaScriptFFI LexicalNegation
    LiberalTypeSynonyms LinearTypes MonadComprehensions MultilineStrings NamedWildCards
    NoFieldSelectors NoStarIsType NumDecimals OverloadedLabels OverloadedLists OverloadedRecordDot
    OverloadedRecordUpdate ParallelArrays QualifiedDo
    QuantifiedConstraints QuasiQuotes RebindableSyntax RecursiveDo RequiredTypeArguments
    RoleAnnotations StandaloneKindSignatures StaticPointers TemplateHaskell TemplateHaskellQuotes
    TransformListComp TypeAbstractions TypeData TypeFamilies TypeFamilyDependencies TypeInType
    UnboxedSums UndecidableSuperClasses UnliftedDatatypes UnliftedNewtypes";
