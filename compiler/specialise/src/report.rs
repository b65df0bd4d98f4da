//! Records the binding time of each of the user's positions, and what made a value dynamic.

use crate::Specialiser;
use crate::value::ConstantId;
use lazyvm_fleet::{Atom, GlobalId, Pos};
use rustc_hash::FxHashMap;

/// Where a dynamic value first came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cause {
    pub why: Why,
    /// A position of the user's, or none.
    pub at: Pos,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Why {
    /// A parameter, from 0, of a function of the original program that the run calls.
    Parameter(GlobalId, usize),
    /// A parameter of a closure that dynamic code holds.
    Argument,
    Io,
    /// An array or an MVar.
    Mutable,
    Raises,
    /// A static value that takes too many values in a loop.
    Changes,
    /// A static object that dynamic code got hold of.
    Escapes,
    /// A reference that a dynamic recursion writes, and its caller still needs.
    Written,
    /// A thunk whose value is defined in terms of itself.
    Cyclic,
    /// Code that did not fit the budget.
    Budget,
    /// A constant that takes too many steps.
    Slow,
    /// Any other computation that cannot be done early: it fails, is long, or makes an object.
    #[default]
    Late,
}

impl Cause {
    pub fn new(why: Why, at: Pos) -> Cause {
        Cause { why, at }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BindingTime {
    pub pos: Pos,
    /// `None` if it is static in every context.
    pub dynamic: Option<Cause>,
    /// This is about the references that are made there, and not about the operation.
    pub is_region: bool,
}

#[derive(Default)]
pub struct Times {
    visited: Vec<bool>,
    operations: FxHashMap<Pos, Cause>,
    regions: FxHashMap<Pos, Option<Cause>>,
}

impl Times {
    pub fn visit(&mut self, pos: Pos) {
        let index = pos.0 as usize;
        self.visited
            .resize(self.visited.len().max(index + 1), false);
        self.visited[index] = true;
    }

    pub fn make_reference(&mut self, region: Pos) {
        self.regions.entry(region).or_default();
    }

    pub fn leave(&mut self, pos: Pos, cause: Cause) {
        self.operations.entry(pos).or_insert(cause);
    }

    /// Adds what the last pass over a root found to be dynamic.
    pub fn absorb(&mut self, pass: Times) {
        (pass.operations.into_iter()).for_each(|(pos, cause)| self.leave(pos, cause));
        for (region, cause) in pass.regions {
            let known = self.regions.entry(region).or_default();
            *known = known.or(cause);
        }
    }

    pub fn list(&self, is_users: &[bool]) -> Vec<BindingTime> {
        let mut times = Vec::new();
        for index in (0..is_users.len()).filter(|&index| is_users[index]) {
            let pos = Pos(index as u32);
            let time = |dynamic, is_region| BindingTime {
                pos,
                dynamic,
                is_region,
            };
            let dynamic = self.operations.get(&pos).copied();
            if dynamic.is_some() || self.visited.get(index) == Some(&true) {
                times.push(time(dynamic, false));
            }
            times.extend(self.regions.get(&pos).map(|&cause| time(cause, true)));
        }
        times
    }
}

impl Specialiser<'_> {
    pub(crate) fn cause(&self, why: Why) -> Cause {
        Cause::new(why, self.here)
    }

    /// What makes an operation on these operands dynamic. A value that came from outside says
    /// more than one that the specialiser built or gave up.
    pub(crate) fn cause_of(&self, operands: &[Atom], otherwise: Why) -> Cause {
        let causes = operands.iter().filter_map(|&operand| match operand {
            Atom::Var(var) => Some(self.block.cause(var)),
            Atom::Global(id) => self.cause_of_constant(self.constant_of(id)?),
            _ => None,
        });
        let rank = |cause: &Cause| match cause.why {
            Why::Parameter(..) | Why::Io | Why::Mutable => 0,
            Why::Argument => 2,
            Why::Escapes | Why::Late => 3,
            _ => 1,
        };
        let telling = causes.filter(|cause| *cause != Cause::default());
        telling.min_by_key(rank).unwrap_or(self.cause(otherwise))
    }

    pub(crate) fn cause_of_constant(&self, id: ConstantId) -> Option<Cause> {
        let summary = self.effects.get(id.0 as usize);
        match summary.is_some_and(|it| it.is_library && it.does_io) {
            true => Some(self.cause(Why::Io)),
            false => self.constants[id].cause,
        }
    }

    pub(crate) fn note_dynamic(&mut self, cause: Cause) {
        self.pass.times.leave(self.here, cause);
    }

    pub(crate) fn note_dynamic_reference(&mut self, region: Pos, cause: Cause) {
        (self.pass.times.regions)
            .entry(region)
            .or_insert(Some(cause));
    }
}
