//! Bounds on the checker's work.
//!
//! Note [Giving up]
//! A few lines can double a type again and again, and sharing hides that until something walks
//! it. Any walk may be the one to find out, and none has a sensible answer then. So passing a
//! limit unwinds to [`Checker::within_limits`], which blames the code that was being checked.
//! That is no panic: nothing is printed, and the module gets an ordinary error.

use crate::checker::Checker;
use lazyvm_syntax::Diagnostic;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// The constructors, variables and applications of one type or kind, when it is written out.
pub const MAX_TYPE_SIZE: u32 = 1 << 20;
/// How many instances one constraint may pass through in a row, as in GHC.
pub const MAX_REDUCTION_DEPTH: u32 = 200;
/// How many instances one constraint may use in all.
pub const MAX_REDUCTIONS: usize = 5_000;
/// How many constraints may be given at one place, with their superclasses.
pub const MAX_GIVENS: usize = 1_000;

/// How many equations of type families may be used one inside another.
pub const MAX_FAMILY_DEPTH: u32 = 2_000;
/// How many parts of types may be visited while the families in one type are reduced.
pub const MAX_FAMILY_STEPS: u32 = 1_000_000;
/// The length of a number or a string that a type family computes.
pub const MAX_LITERAL_LENGTH: usize = 100_000;

#[derive(Clone, Copy)]
pub enum Limit {
    TypeSize,
    Reductions,
    Givens,
    FamilyDepth,
    FamilySteps,
    Digits,
}

impl Limit {
    /// See Note [Giving up].
    #[cold]
    pub fn exceeded(self) -> ! {
        resume_unwind(Box::new(self))
    }

    /// `subject` is "type" or "kind".
    fn message(self, subject: &str) -> String {
        match self {
            Limit::TypeSize => {
                format!("a {subject} here is larger than the limit of {MAX_TYPE_SIZE} parts")
            }
            Limit::FamilyDepth => {
                format!(
                    "a type family here nests deeper than the limit of {MAX_FAMILY_DEPTH} reductions"
                )
            }
            Limit::FamilySteps => {
                format!(
                    "the type families here need more than the limit of {MAX_FAMILY_STEPS} steps"
                )
            }
            Limit::Digits => {
                format!(
                    "a literal in a type here is longer than the limit of {MAX_LITERAL_LENGTH} characters"
                )
            }
            Limit::Reductions => {
                format!("a constraint here needs more than the limit of {MAX_REDUCTIONS} instances")
            }
            Limit::Givens => {
                format!("more than the limit of {MAX_GIVENS} constraints are in scope here")
            }
        }
    }
}

/// Counts the parts that one walk over a type or a kind has met.
#[derive(Default)]
pub struct Walk {
    parts: u32,
}

impl Walk {
    #[inline]
    pub fn step(&mut self) {
        self.parts += 1;
        if self.parts > MAX_TYPE_SIZE {
            Limit::TypeSize.exceeded();
        }
    }
}

impl Checker<'_> {
    /// The result of `check`, or `None` after reporting the limit that it exceeded.
    pub fn within_limits<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let cause = match catch_unwind(AssertUnwindSafe(|| check(self))) {
            Ok(result) => return Some(result),
            Err(cause) => cause,
        };
        let limit = cause
            .downcast::<Limit>()
            .unwrap_or_else(|panic| resume_unwind(panic));
        let subject = if self.kinds.in_progress {
            "kind"
        } else {
            "type"
        };
        let mut error = Diagnostic::error(self.place, limit.message(subject));
        self.recursion.explain_limit(&mut error);
        self.errors.push(error);
        None
    }
}
