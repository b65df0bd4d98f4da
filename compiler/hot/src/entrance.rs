//! A place at which Fleet code is entered through a cell.

use lazyvm_fleet::unit::Home;
use lazyvm_fleet::{Label, Var};
use lazyvm_gc::Cell;
use lazyvm_lir::{BlockId, Callee, Code, Inst, Operand, Origin, Reg};
use rustc_hash::FxHashMap;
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

    /// For each parameter, whether a back edge or a recursive call passes another value for it.
    pub(crate) fn variables(&self) -> Vec<bool> {
        let (code, params) = (&self.code, self.params());
        if self.is_loop() {
            let loops = code.blocks.iter().filter(|block| block.is_loop);
            let is_passed = |reg| loops.clone().any(|block| block.params.contains(reg));
            return params.iter().map(is_passed).collect();
        }
        let (mut varies, mut evaluated) = (vec![false; params.len()], FxHashMap::default());
        for inst in &code.insts {
            match inst {
                Inst::Eval { dst, src } => _ = evaluated.insert(Operand::Reg(*dst), *src),
                Inst::Call { callee, args, .. } | Inst::TailCall { callee, args }
                    if *callee == Callee::Known(code.cell) =>
                {
                    for ((varies, &param), arg) in varies.iter_mut().zip(params).zip(args).skip(1) {
                        *varies |= *evaluated.get(arg).unwrap_or(arg) != Operand::Reg(param);
                    }
                }
                _ => {}
            }
        }
        varies
    }

    /// A thunk must be blackholed before anything can wait, so its root can have no guard to fail.
    pub fn is_thunk(&self) -> bool {
        self.code.starts_thunk(self.block)
    }

    pub fn is_loop(&self) -> bool {
        self.block != BlockId::ENTRY
    }
}
