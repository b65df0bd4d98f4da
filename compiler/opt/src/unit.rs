//! A definition together with what occurrence analysis found in it. The simplifier
//! reads code only in this form, whether it rewrites the code or inlines it.

use lazyvm_fleet::{Con, Def, Effect, Function, Label, Supply, Var};
use rustc_hash::FxHashMap;

pub struct Unit {
    pub def: Def,
    pub supply: Supply,
    pub size: u32,
    pub occurrences: Vec<Occurrence>,
    /// The number of jumps to each label.
    pub jumps: Vec<u32>,
    /// Loop parameters for which every back edge builds this constructor or passes them on.
    pub loop_shapes: FxHashMap<Var, Con>,
    /// In the order of their originals.
    pub versions: Vec<Version>,
    /// How often the definition mentions its own global, and how often in a known tail call.
    pub self_mentions: u32,
    pub self_tail_calls: u32,
    /// Analysis rewrote the code in a way that the simplifier can build on.
    pub reshaped: bool,
}

impl Unit {
    pub fn occurrence(&self, var: Var) -> Occurrence {
        self.occurrences[var.index()]
    }

    pub fn jumps_to(&self, label: Label) -> u32 {
        self.jumps[label.index()]
    }

    pub fn function(&self) -> Option<&Function> {
        match &self.def {
            Def::Fun(function) => Some(function),
            _ => None,
        }
    }

    /// The occurrence of the function's parameter at `index`.
    pub fn param(&self, index: usize) -> Option<Occurrence> {
        Some(self.occurrence(*self.function()?.params.get(index)?))
    }
}

/// The local function `version` is `original` applied to further arguments.
/// See Note [Raising arity].
#[derive(Clone, Copy)]
pub struct Version {
    pub original: Var,
    pub version: Var,
    pub effect: Effect,
}

/// How a variable is used.
#[derive(Clone, Copy, Debug, Default)]
pub struct Occurrence {
    pub count: Count,
    /// How often it is written, up to 255.
    pub mentions: u8,
    pub repeat: Repeat,
    pub uses: Uses,
    /// Every use is, or leads at once to, a call with at least this many arguments.
    pub applied: u8,
    /// The strongest effect among those calls.
    pub effect: Option<Effect>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Count {
    #[default]
    Dead,
    Once,
    /// Several uses, in branches that exclude each other.
    PerBranch,
    Many,
}

/// Whether a use can run more often than the variable is bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Repeat {
    #[default]
    No,
    /// The use is in a function that the binder's own function or thunk returns. It runs
    /// once if that result is applied to this many arguments on the spot.
    UnlessApplied(u8),
    Yes,
}

/// What is done with a value, directly or after an `eval`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uses(u16);

impl Uses {
    pub const NONE: Uses = Uses(0);
    pub const CALLED: Uses = Uses(1);
    pub const CASED: Uses = Uses(1 << 1);
    /// An operand that a primitive looks into.
    pub const INSPECTED: Uses = Uses(1 << 2);
    /// The list of a fold.
    pub const FOLDED: Uses = Uses(1 << 3);
    /// Stored, returned or passed on.
    pub const ESCAPES: Uses = Uses(1 << 4);
    pub const EVALUATED: Uses = Uses(1 << 5);
    /// Some use is not as a callee.
    pub const OPERAND: Uses = Uses(1 << 6);
    /// Some use is in a function or thunk inside the binder's.
    pub const CAPTURED: Uses = Uses(1 << 7);
    /// The only use is as the callee of the next call in the binder's body.
    pub const NEXT_CALLEE: Uses = Uses(1 << 8);
    /// A parameter for which a recursive call or a back edge passes another value.
    pub const VARIES: Uses = Uses(1 << 9);
    /// A parameter for which one passes its own value, or the result of evaluating that.
    pub const PASSED_ON: Uses = Uses(1 << 10);
    pub const PASSED_EVALUATED: Uses = Uses(1 << 11);

    /// The uses that tell about the value, and so hold of every name for it.
    pub fn of_value(self) -> Uses {
        Uses(self.0 & (Uses::EVALUATED.0 * 2 - 1))
    }

    pub fn has(self, any: Uses) -> bool {
        self.0 & any.0 != 0
    }
}

impl std::ops::BitOr for Uses {
    type Output = Uses;

    fn bitor(self, other: Uses) -> Uses {
        Uses(self.0 | other.0)
    }
}

impl std::ops::BitOrAssign for Uses {
    fn bitor_assign(&mut self, other: Uses) {
        self.0 |= other.0;
    }
}

impl Occurrence {
    pub fn is_dead(self) -> bool {
        self.count == Count::Dead
    }

    pub fn has(self, any: Uses) -> bool {
        self.uses.has(any)
    }

    /// Whether it is only inspected, and never in code that repeats.
    pub fn is_local(self) -> bool {
        self.repeat == Repeat::No && !self.has(Uses::ESCAPES | Uses::EVALUATED)
    }

    /// If the value is only ever called, and at most once: the arguments and the effect.
    pub fn applied_once(self) -> Option<(usize, Effect)> {
        let once = matches!(self.count, Count::Once | Count::PerBranch);
        let effect = self.effect?;
        (once && self.repeat == Repeat::No && self.applied > 0)
            .then_some((self.applied.into(), effect))
    }
}
