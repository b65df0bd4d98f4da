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
    DeriveFoldable DeriveFunctor DeriveTraversable DerivingStrategies DoAndIfThenElse EmptyCase
    EmptyDataDecls EmptyDataDeriving ExistentialQuantification ExplicitForAll ExplicitNamespaces
    ExtendedDefaultRules FlexibleContexts FlexibleInstances ForeignFunctionInterface
    FunctionalDependencies GADTSyntax GADTs GeneralizedNewtypeDeriving HexFloatLiterals
    ImplicitPrelude ImportQualifiedPost IncoherentInstances InstanceSigs KindSignatures LambdaCase
    MagicHash MonoLocalBinds MonomorphismRestriction MultiParamTypeClasses MultiWayIf
    NPlusKPatterns NamedFieldPuns NegativeLiterals NondecreasingIndentation NumericUnderscores
    OverlappingInstances OverloadedStrings PackageImports ParallelListComp PatternGuards
    PatternSynonyms PostfixOperators RankNTypes RecordWildCards ScopedTypeVariables
    StandaloneDeriving Strict StrictData TupleSections TypeApplications TypeOperators
    TypeSynonymInstances UnboxedTuples UndecidableInstances UnicodeSyntax ViewPatterns
}

use Extension::*;

impl Extension {
    /// What switching this on also switches on.
    fn implies(self) -> &'static [Extension] {
        match self {
            DeriveTraversable => &[DeriveFunctor, DeriveFoldable],
            ExistentialQuantification | RankNTypes | ScopedTypeVariables => &[ExplicitForAll],
            FlexibleInstances => &[TypeSynonymInstances],
            FunctionalDependencies => &[MultiParamTypeClasses],
            GADTs => &[GADTSyntax, MonoLocalBinds],
            MultiParamTypeClasses => &[ConstrainedClassMethods],
            Strict => &[StrictData],
            TypeOperators => &[ExplicitNamespaces],
            _ => &[],
        }
    }
}

/// A set of extensions. The default is Haskell 2010.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extensions(u128);

impl Default for Extensions {
    fn default() -> Extensions {
        let mut set = Extensions(0);
        for extension in [
            DatatypeContexts, DoAndIfThenElse, EmptyDataDecls, ForeignFunctionInterface,
            ImplicitPrelude, MonomorphismRestriction, PatternGuards,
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
}
