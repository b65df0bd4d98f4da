//! The constraints of one global, in a form that can be stored and instantiated many times.
//! Raw values, unused variables and all that cannot move an object are left out.

use super::{Slot, StoredCon};
use crate::bits::Bits;
use crate::probe::Probe;
use lazyvm_fleet::{Con, Tail, Var};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

#[derive(Serialize, Deserialize)]
pub struct Scheme {
    /// What the global itself is.
    pub head: Shape,
    /// For each variable, whether anything uses what it holds.
    pub tracked: Vec<bool>,
    /// The size of a frame.
    pub slots: u32,
    pub rules: Vec<Rule>,
    pub terms: Vec<Term>,
    pub objects: Vec<Object>,
    pub tests: Vec<Test>,
    /// One for each test.
    pub branches: Vec<Branch>,
    /// The rules of each join point.
    pub joins: Vec<Run>,
}

/// Consecutive items in one of a scheme's lists.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Run {
    pub start: u32,
    pub len: u32,
}

/// Stands for a node.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Term {
    Void,
    Slot(Slot),
    /// The global that has this number among the mentions.
    Mention(u32),
    Bits(Bits),
}

/// In each, the source comes before the target.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Rule {
    Copy(Term, Term),
    Eval(Term, Term),
    /// Copies, and evaluates too.
    Peek(Term, Term),
    Probe(Probe, Term, Term),
    Escape(Term),
    /// A primitive makes a constructor, of any layout and with anything in it.
    AnyConstructor,
    Call {
        callee: Term,
        args: Run,
        results: Run,
        pure: bool,
    },
    /// Makes an array or a reference, whose contents are in a slot.
    Cell {
        contents: Slot,
        is_array: bool,
        to: Term,
    },
    Read(Term, Term),
    Write {
        value: Term,
        cell: Term,
    },
    Objects(Run),
    /// Small functions that are analysed apart at each use. See Note [Contexts].
    Split {
        functions: Run,
        captures: Run,
    },
    /// The rules of this join point apply.
    Enter(u32),
    /// The rules of a branch apply once the value may pass its test.
    Branch(Term, Run),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Object {
    pub slot: Slot,
    pub shape: Shape,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Shape {
    Con(#[serde(with = "StoredCon")] Con, Run),
    Fun {
        params: Run,
        results: Run,
        rules: Run,
    },
    Thunk {
        result: Slot,
        rules: Run,
    },
    /// A global that needs no label.
    Bits(Bits),
}

/// What takes a branch of a `case`, or of a `switch` on a kind.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Test {
    Con(#[serde(with = "StoredCon")] Con),
    OtherValue,
    Kind(i64),
    OtherKind,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Branch {
    pub fields: Run,
    pub rules: Run,
}

impl Scheme {
    pub fn tracks(&self, var: Var) -> bool {
        self.tracked.get(var.index()).is_some_and(|&it| it)
    }

    pub fn may_be_thunk(&self) -> bool {
        match self.head {
            Shape::Thunk { .. } => true,
            Shape::Bits(bits) => bits.covers(Bits::UNKNOWN_THUNK),
            Shape::Con(..) | Shape::Fun { .. } => false,
        }
    }

    /// What an instance counts for in the budgets: the global, its variables and its results.
    pub fn cost(&self) -> usize {
        let results = match self.head {
            Shape::Fun { results, .. } => results.len as usize,
            _ => 0,
        };
        1 + self.tracked.len() + results
    }
}

impl Run {
    pub fn of<T>(self, items: &[T]) -> &[T] {
        &items[self.start as usize..][..self.len as usize]
    }

    /// Appends `more` to `items`.
    pub fn add<T>(items: &mut Vec<T>, more: impl IntoIterator<Item = T>) -> Run {
        let start = items.len() as u32;
        items.extend(more);
        let len = items.len() as u32 - start;
        Run { start, len }
    }
}

impl Test {
    /// The test of each branch, and last that of the default, whether or not there is one.
    pub fn all_of(tail: &Tail) -> SmallVec<[Test; 4]> {
        match tail {
            Tail::Case(case) => (case.alts.iter().map(|alt| Test::Con(alt.con)))
                .chain([Test::OtherValue])
                .collect(),
            Tail::Switch(switch) => (switch.arms.iter().map(|&(kind, _)| Test::Kind(kind)))
                .chain([Test::OtherKind])
                .collect(),
            _ => SmallVec::new(),
        }
    }

    /// The bits that surely pass it.
    pub fn bits(self) -> Bits {
        match self {
            Test::Con(con) => Bits::nullary(con).unwrap_or_default(),
            Test::Kind(kind) => Bits::tag(kind).unwrap_or_default(),
            Test::OtherValue | Test::OtherKind => Bits::NONE,
        }
    }
}
