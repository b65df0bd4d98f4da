//! Records each cell's [`Origin`].

use super::{Linker, Lowering, chunks};
use crate::{BlockId, ClosureOrigin, Code, LoopOrigin, Origin, Reg, Variable};
use lazyvm_fleet::{Label, Var};

/// For the current code. Sibling branches reuse registers, but lowering finishes one branch before
/// it starts the next. So at a loop, a live register holds what was last written to it.
#[derive(Default)]
pub struct Origins {
    writes: Vec<Write>,
    /// In the order of the blocks.
    labels: Vec<(BlockId, Label)>,
    /// Each loop, with the number of writes before its body.
    loops: Vec<(BlockId, usize)>,
}

struct Write {
    reg_index: usize,
    time: usize,
    var: Option<Var>,
}

impl<L: Linker> Lowering<'_, '_, L> {
    fn variable(&self, var: Var) -> Variable {
        let is_function = self.functions.contains_key(&var);
        Variable { var, is_function }
    }

    pub(super) fn note_closure(&mut self, var: Var, is_outermost: bool, is_once: bool) {
        let captured = &self.captures.of[&var];
        let variables = || captured.iter().map(|&var| self.variable(var)).collect();
        self.code.origin = Origin::Closure(ClosureOrigin {
            var,
            captured: (chunks(captured).len() == 1).then(variables),
            is_outermost,
            is_once,
        });
    }

    pub(super) fn note_write(&mut self, reg: Reg, var: Option<Var>) {
        let (reg_index, writes) = (reg.index(), &mut self.origins.writes);
        match writes.last_mut() {
            Some(last) if last.reg_index == reg_index && var.is_some() => last.var = var,
            _ => writes.push(Write {
                reg_index,
                time: writes.len(),
                var,
            }),
        }
    }

    pub(super) fn note_label(&mut self, block: BlockId, label: Label) {
        self.origins.labels.push((block, label));
    }

    pub(super) fn note_loop(&mut self, block: BlockId) {
        self.origins.loops.push((block, self.origins.writes.len()));
    }

    /// Once liveness is known. It leaves the record empty for the next code.
    pub(super) fn record_loops(&mut self, code: &mut Code) {
        if code.loop_count > 0 {
            self.origins.writes.sort_by_key(|write| write.reg_index);
        }
        let Origins {
            writes,
            labels,
            loops,
        } = &self.origins;
        for &(id, time) in loops {
            let block = &mut code.blocks[id.index()];
            let variable = |reg: &Reg| {
                let after =
                    writes.partition_point(|it| (it.reg_index, it.time) < (reg.index(), time));
                writes[after - 1].var.map(|var| self.variable(var))
            };
            block.origin = block.cell.map(|_| {
                Box::new(LoopOrigin {
                    label: labels[labels.partition_point(|it| it.0 < id)].1,
                    live: block.live_in.iter().map(variable).collect(),
                })
            });
        }
        self.origins.writes.clear();
        self.origins.labels.clear();
        self.origins.loops.clear();
    }
}
