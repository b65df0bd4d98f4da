//! The names of optimisation passes. A program records which have rewritten it.

macro_rules! passes {
    ($($(#[$doc:meta])* $pass:ident $name:literal,)*) => {
        /// A pass that `--disable` can switch off. Bytecode stores these as bits,
        /// so new ones go at the end.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Pass { $($(#[$doc])* $pass,)* }

        impl Pass {
            pub const ALL: &[Pass] = &[$(Pass::$pass,)*];

            pub fn name(self) -> &'static str {
                match self { $(Pass::$pass => $name,)* }
            }
        }
    };
}

passes! {
    /// Local rewrites: known constructors, case of case, floating, arity raising.
    Simplify "simplify",
    Inlining "inlining",
    Specialise "specialise",
    Fusion "fusion",
    Strictness "strictness",
    EvalElim "eval-elim",
    ThunkElim "thunk-elim",
    UpdateAvoidance "update-avoidance",
    Unboxing "unboxing",
    CheckElim "check-elim",
    Cloning "cloning",
    ClosureConversion "closure-conversion",
    /// Shares the work in a loop or a function that does not depend on it.
    FullLaziness "full-laziness",
    /// Reuses loads and arithmetic, and folds the branches whose outcome is known.
    ValueNumbering "value-numbering",
    /// Peels the first round of a busy loop, so that the others reuse its loads and checks.
    Hoisting "hoisting",
    /// Keeps `Float`s in registers as 32 bits.
    SinglePrecision "single-precision",
    /// Copies small join points into the hot paths that lead to them.
    TailDuplication "tail-duplication",
    /// Moves loads down to the branch that needs them, and allocations down to the next one.
    Sinking "sinking",
    /// Writes the function that a thunk ends with in line, together with the update.
    TailInlining "tail-inlining",
    /// Has a loop that looks for one byte skip ahead by a vectorised search.
    ByteSearch "byte-search",
    /// Runs the rounds of a counted loop that must pass its checks in an unrolled copy without them.
    LoopSplitting "loop-splitting",
}

impl Pass {
    pub fn from_name(name: &str) -> Option<Pass> {
        Pass::ALL.iter().copied().find(|pass| pass.name() == name)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PassSet(pub u32);

impl PassSet {
    pub const NONE: PassSet = PassSet(0);
    /// All that rewrite Fleet, and so all that a program can record.
    pub const ALL: PassSet = PassSet((1 << Pass::ALL.len()) - 1).minus(PassSet::BACK_END_ONLY);
    /// All that the back end of tier 2 runs.
    pub const BACK_END: PassSet = PassSet::BACK_END_ONLY.with(Pass::CheckElim);
    const BACK_END_ONLY: PassSet = PassSet::NONE
        .with(Pass::ValueNumbering)
        .with(Pass::Hoisting)
        .with(Pass::SinglePrecision)
        .with(Pass::TailDuplication)
        .with(Pass::Sinking)
        .with(Pass::TailInlining)
        .with(Pass::ByteSearch)
        .with(Pass::LoopSplitting);

    pub fn has(self, pass: Pass) -> bool {
        self.0 >> pass as u32 & 1 == 1
    }

    /// Whether the whole optimiser has left these, and not only the round that stages a module.
    pub fn is_full(self) -> bool {
        let late = [
            Pass::Strictness,
            Pass::ClosureConversion,
            Pass::UpdateAvoidance,
        ];
        late.into_iter().any(|pass| self.has(pass))
    }

    pub const fn with(self, pass: Pass) -> PassSet {
        PassSet(self.0 | 1 << pass as u32)
    }

    pub fn union(self, other: PassSet) -> PassSet {
        PassSet(self.0 | other.0)
    }

    pub const fn minus(self, other: PassSet) -> PassSet {
        PassSet(self.0 & !other.0)
    }

    pub fn iter(self) -> impl Iterator<Item = Pass> {
        Pass::ALL.iter().copied().filter(move |&p| self.has(p))
    }
}

impl FromIterator<Pass> for PassSet {
    fn from_iter<I: IntoIterator<Item = Pass>>(passes: I) -> PassSet {
        passes.into_iter().fold(PassSet::NONE, PassSet::with)
    }
}
