//! Dictionaries, and the tables that the checker fills in late. See Note [Late answers].

use crate::Expr;
use lazyvm_syntax::{GlobalName, Local};
use serde::{Deserialize, Serialize};

/// The dictionary for one wanted constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EvidenceId(u32);

/// An expression that is supplied later.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HoleId(u32);

/// The shape of a class's dictionaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ClassRef {
    pub name: GlobalName,
    /// The number of superclasses plus the number of methods, which are stored in that order.
    pub slots: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct InstanceRef {
    /// A value name in the instance's module that no source text can spell, as `$Show$Maybe`.
    pub name: GlobalName,
    pub class: ClassRef,
    /// The type constructor at the head of the class's last argument, if it has one.
    /// By it lowering recognises a literal of type `Int`, `Double` and the like.
    pub head: Option<GlobalName>,
}

/// How to get a dictionary. Entries may be shared, and may form cycles through `Instance`.
///
/// An entry is computed where it is used, so each `Given` that it reaches must be in scope there.
#[derive(Clone, Debug)]
pub enum Evidence {
    /// For a constraint with no run-time content (`~`, `Coercible`), and any left unsolved.
    Trivial,
    /// The same as another entry.
    Same(EvidenceId),
    /// Bound by a dictionary lambda, a pattern or an instance's context.
    Given(Local),
    /// An instance, with dictionaries for its context.
    Instance(InstanceRef, Vec<EvidenceId>),
    /// A superclass, out of a dictionary of `class`.
    Superclass {
        class: ClassRef,
        index: u32,
        of: EvidenceId,
    },
    /// A dictionary made from the contents of its slots.
    Record(ClassRef, Vec<Expr>),
    /// The function that a quantified constraint stands for, or a call of one.
    Computed(Box<Expr>),
}

#[derive(Debug, Default)]
pub struct Tables {
    evidence: Vec<Evidence>,
    holes: Vec<Expr>,
}

impl Tables {
    /// A new entry. One to be solved later starts as [`Evidence::Trivial`].
    pub fn add_evidence(&mut self, evidence: Evidence) -> EvidenceId {
        self.evidence.push(evidence);
        EvidenceId(self.evidence.len() as u32 - 1)
    }

    pub fn solve(&mut self, id: EvidenceId, evidence: Evidence) {
        self.evidence[id.0 as usize] = evidence;
    }

    /// The entry at the end of the chain of [`Evidence::Same`] that starts at `id`.
    pub fn evidence(&self, mut id: EvidenceId) -> (EvidenceId, &Evidence) {
        loop {
            match &self.evidence[id.0 as usize] {
                Evidence::Same(next) => id = *next,
                evidence => return (id, evidence),
            }
        }
    }

    /// A new hole, which stands for `initial` unless it is filled.
    pub fn add_hole(&mut self, initial: Expr) -> HoleId {
        self.holes.push(initial);
        HoleId(self.holes.len() as u32 - 1)
    }

    pub fn fill(&mut self, id: HoleId, expr: Expr) {
        self.holes[id.0 as usize] = expr;
    }

    pub fn hole(&self, id: HoleId) -> &Expr {
        &self.holes[id.0 as usize]
    }
}
