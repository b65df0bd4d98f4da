//! A place at which Fleet code is entered through a cell.

use lazyvm_fleet::unit::Home;
use lazyvm_fleet::{Label, Var};
use lazyvm_gc::Cell;
use lazyvm_lir::{BlockId, Code, Origin, Reg};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Entrance {
    pub cell: Cell,
    /// The global that the code is part of.
    pub home: Home,
    pub code: Arc<Code>,
    pub block: BlockId,
}

/// What part of its global an entrance leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Spot {
    Global,
    Closure(Var),
    Loop(Label),
}

impl Entrance {
    /// None unless the code can be a root.
    pub fn new(cell: Cell, home: Home, code: &Arc<Code>, block: BlockId) -> Option<Entrance> {
        let has_fleet = match &code.origin {
            Origin::Global => true,
            Origin::Closure(closure) => closure.captured.is_some() || block != BlockId::ENTRY,
            Origin::Machine | Origin::Partial { .. } => false,
        };
        has_fleet.then(|| Entrance {
            cell,
            home,
            code: code.clone(),
            block,
        })
    }

    pub(crate) fn spot(&self) -> Spot {
        match (&self.code.block(self.block).origin, &self.code.origin) {
            (Some(origin), _) => Spot::Loop(origin.label),
            (_, Origin::Closure(closure)) => Spot::Closure(closure.var),
            _ => Spot::Global,
        }
    }

    pub fn params(&self) -> &[Reg] {
        self.code.params_at(self.block)
    }

    /// A caller may leave anything in the place of a parameter that is not read.
    pub fn reads(&self, param: Reg) -> bool {
        (self.code.block(self.block).live_in.binary_search(&param)).is_ok()
    }

    /// A thunk must be blackholed before anything can wait, so its root can have no guard to fail.
    pub fn is_thunk(&self) -> bool {
        self.code.starts_thunk(self.block)
    }

    pub fn is_loop(&self) -> bool {
        self.block != BlockId::ENTRY
    }
}
