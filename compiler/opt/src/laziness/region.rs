//! Describes the work that is to be shared, and where its cell goes.

use super::usage::Place;
use lazyvm_fleet::{GlobalId, Label, Reps, Var, Vars};

/// Where a memo cell is made.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Home {
    TopLevel,
    /// It is passed as an argument.
    Caller,
    /// Before the statement that binds this.
    Function(Var),
    Loop(Label),
}

pub enum Region {
    /// The call or thunk that binds this first.
    Binding(Var),
    /// The recursive group that binds these.
    Group(Vars),
    /// With its results.
    TailCall(Place, Reps),
    Loop(SharedLoop),
    /// Whatever the callee does with only its fixed parameters, which may be nothing.
    Call(Site, Callee),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Site {
    /// The call binds this first.
    Let(Var),
    Tail(Place),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Callee {
    pub id: GlobalId,
    /// A bit for each parameter whose argument is invariant.
    pub fixed: u64,
}

pub struct SharedLoop {
    pub label: Label,
    /// The bodies that end by entering it.
    pub entries: Vec<Place>,
    /// Each with the variables of the loop that it needs.
    pub exits: Vec<(Place, Vars)>,
}

pub struct Shared {
    pub home: Home,
    pub region: Region,
    /// The work also depends on which jump led to this join point.
    pub path: Option<Path>,
}

#[derive(Clone)]
pub struct Path {
    pub label: Label,
    /// The jumps that each pass a cell of their own.
    pub constant: Vec<Place>,
    /// The others, which pass `()`: a cell that is always empty.
    pub varying: Vec<Place>,
}

impl Shared {
    pub fn is_same(&self, other: &Shared) -> bool {
        self.home == other.home
            && match (&self.region, &other.region) {
                (Region::Binding(a), Region::Binding(b)) => a == b,
                (Region::Group(a), Region::Group(b)) => a == b,
                (Region::TailCall(a, _), Region::TailCall(b, _)) => a == b,
                (Region::Loop(a), Region::Loop(b)) => a.label == b.label,
                (Region::Call(a, one), Region::Call(b, two)) => (a, one) == (b, two),
                _ => false,
            }
    }

    pub fn callee(&self) -> Option<Callee> {
        match self.region {
            Region::Call(_, callee) => Some(callee),
            _ => None,
        }
    }
}
