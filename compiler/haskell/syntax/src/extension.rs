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
    AllowAmbiguousTypes ApplicativeDo Arrows BangPatterns BinaryLiterals BlockArguments CPP
    ConstrainedClassMethods ConstraintKinds DataKinds DatatypeContexts DeepSubsumption
    DefaultSignatures DeriveAnyClass DeriveDataTypeable DeriveFoldable DeriveFunctor DeriveGeneric
    DeriveTraversable DerivingStrategies DerivingVia DoAndIfThenElse DuplicateRecordFields EmptyCase
    EmptyDataDecls EmptyDataDeriving ExistentialQuantification ExplicitForAll ExplicitNamespaces
    ExtendedDefaultRules FieldSelectors FlexibleContexts FlexibleInstances ForeignFunctionInterface
    FunctionalDependencies GADTSyntax GADTs GeneralizedNewtypeDeriving HexFloatLiterals
    ImplicitParams ImplicitPrelude ImportQualifiedPost ImpredicativeTypes IncoherentInstances
    InferPolyRec InstanceSigs KindSignatures LambdaCase LiberalTypeSynonyms MagicHash
    MonadComprehensions MonoLocalBinds MonomorphismRestriction MultiParamTypeClasses MultiWayIf
    NPlusKPatterns NamedFieldPuns NamedWildCards NegativeLiterals NondecreasingIndentation
    NumDecimals NumericUnderscores OverlappingInstances OverloadedLabels OverloadedLists
    OverloadedRecordDot OverloadedStrings PackageImports ParallelListComp PartialTypeSignatures
    PatternGuards PatternSynonyms PolyKinds PostfixOperators QualifiedDo QuantifiedConstraints
    QuasiQuotes RankNTypes RebindableSyntax RecordWildCards RecursiveDo RewriteRules RoleAnnotations ScopedTypeVariables
    Staging StandaloneDeriving StandaloneKindSignatures StarIsType Strict StrictData TaggedRecords
    TemplateHaskell TemplateHaskellQuotes
    TransformListComp TupleSections TypeApplications TypeFamilies TypeFamilyDependencies
    TypeOperators TypeSynonymInstances UnboxedSums UnboxedTuples UndecidableInstances
    UndecidableSuperClasses UnicodeSyntax ViewPatterns
}

use Extension::*;

impl Extension {
    fn from_name(name: &str) -> Option<Extension> {
        match name {
            "GeneralisedNewtypeDeriving" => Some(GeneralizedNewtypeDeriving),
            "NullaryTypeClasses" => Some(MultiParamTypeClasses),
            "PatternSignatures" => Some(ScopedTypeVariables),
            "PolymorphicComponents" | "Rank2Types" => Some(RankNTypes),
            "DoRec" => Some(RecursiveDo),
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
            TemplateHaskell => &[TemplateHaskellQuotes],
            Strict => &[StrictData],
            ImpredicativeTypes => &[RankNTypes],
            UnboxedTuples => &[UnboxedSums],
            DerivingVia => &[DerivingStrategies],
            LiberalTypeSynonyms | QuantifiedConstraints => &[ExplicitForAll],
            TypeFamilies => &[ExplicitNamespaces, KindSignatures, MonoLocalBinds],
            TypeFamilyDependencies => &[TypeFamilies],
            TypeOperators => &[ExplicitNamespaces],
            _ => &[],
        }
    }
}

/// A set of extensions.
///
/// Note [The default edition]
/// A file that names no edition may use all of GHC2021, and keeps its meaning if it is Haskell
/// 2010. The two disagree on a few programs, mostly because `ScopedTypeVariables` lets the head of
/// an instance capture the variables of a local signature. So such a file is checked as GHC2021
/// first. If that fails, or captures a variable, the file is checked as Haskell 2010, which wins
/// if it succeeds. The errors that are shown are those of GHC2021.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extensions {
    on: u128,
    /// Those that are on only because no edition is named.
    assumed: u128,
}

const _: () = assert!(Extension::ALL.len() <= u128::BITS as usize);

impl Default for Extensions {
    fn default() -> Extensions {
        let mut set = Extensions::haskell2010();
        let named = set.on;
        set.switch(GHC2021, &[]);
        set.assumed = set.on & !named;
        set
    }
}

impl Extensions {
    /// With `NondecreasingIndentation`, as GHC reads it when no edition is named.
    pub fn haskell2010() -> Extensions {
        let mut set = Extensions { on: 0, assumed: 0 };
        for extension in [
            DatatypeContexts,
            DoAndIfThenElse,
            EmptyDataDecls,
            ForeignFunctionInterface,
            ImplicitPrelude,
            MonomorphismRestriction,
            NondecreasingIndentation,
            PatternGuards,
            StarIsType,
            FieldSelectors,
        ] {
            set.enable(extension);
        }
        set
    }

    pub fn has(self, extension: Extension) -> bool {
        self.on & (1 << extension as u32) != 0
    }

    /// Only what options and pragmas ask for. See Note [The default edition].
    pub fn named(self) -> Extensions {
        Extensions {
            on: self.on & !self.assumed,
            assumed: 0,
        }
    }

    /// Switches on `extension` and all that it implies.
    pub fn enable(&mut self, extension: Extension) {
        self.on |= 1 << extension as u32;
        self.assumed &= !(1 << extension as u32);
        if extension == RebindableSyntax {
            self.disable(ImplicitPrelude);
        }
        for &implied in extension.implies() {
            self.enable(implied);
        }
    }

    pub fn disable(&mut self, extension: Extension) {
        self.on &= !(1 << extension as u32);
        self.assumed &= self.on;
    }

    /// Applies a name from a `LANGUAGE` pragma or an `-X` option: an extension, its
    /// negation, or an edition of the language. The error is a message for the user.
    pub fn set_by_name(&mut self, name: &str) -> Result<(), String> {
        if matches!(name, "Haskell98" | "Haskell2010" | "GHC2021" | "GHC2024") {
            *self = self.named();
        }
        if matches!(name, "Haskell98" | "Haskell2010") {
            self.enable(DeepSubsumption);
        }
        match name {
            "GHC2024" => self.switch(&[GHC2021, GHC2024].concat(), ONLY_HASKELL98),
            "TypeInType" => self.switch(&[DataKinds, PolyKinds], &[]),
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
            if self.has(Staging) && self.has(TemplateHaskellQuotes) {
                return Err("one module cannot use both Staging and Template Haskell".to_owned());
            }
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

/// What it adds to GHC2021.
const GHC2024: &[Extension] = &[
    DataKinds,
    DerivingStrategies,
    GADTs,
    LambdaCase,
    RoleAnnotations,
];

const GHC2021: &[Extension] = &[
    NamedWildCards,
    StandaloneKindSignatures,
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
    RelaxedPolyRec Safe TraditionalRecordSyntax Trustworthy Unsafe
    CApiFFI GHCForeignImportPrim InterruptibleFFI UnliftedFFITypes";

/// GHC's extensions that lazyvm refuses. Switching one off is allowed.
const UNSUPPORTED: &str = "
    AlternativeLayoutRule ExtendedLiterals
    JavaScriptFFI LexicalNegation LinearTypes MultilineStrings OverloadedRecordUpdate
    ParallelArrays RequiredTypeArguments StaticPointers TypeAbstractions TypeData UnliftedDatatypes
    UnliftedNewtypes";
