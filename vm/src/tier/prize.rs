//! Code that is optimised already goes to the optimiser again only for a *prize*: a busy closure or
//! dictionary that stays the same, or a busy call of code that is not optimised.

use super::record::Record;
use super::{Level, Promotion};
use crate::code::Layout;
use lazyvm_fleet::unit::may_copy;
use lazyvm_gc::Cell;
use lazyvm_hot::{Entrance, Snapshot};
use lazyvm_lir::{Callee, Inst};

impl Promotion<'_> {
    /// The least [prize](Snapshot::prize) for which optimised code would gain by being optimised
    /// again. None if it has nothing to gain, whatever its arguments.
    pub(super) fn least_prize(
        &self,
        layout: &Layout,
        record: &mut Record,
        entrance: &Entrance,
    ) -> Option<usize> {
        let is_unoptimised = |cell| {
            layout.cell(cell).owner.is_some_and(|(unit, global)| {
                let unit = layout.unit(unit);
                !unit.is_optimised() && may_copy(&unit.program, &unit.program[global])
            })
        };
        let may_guard = !entrance.is_thunk()
            && record.products(entrance.cell).failed_guards
                < self.mutator.loader.image.options.most_versions;
        // A loop passes its guard once, and a function at every call.
        let least_prize = if entrance.is_loop() {
            1
        } else {
            Snapshot::DICTIONARY_PRIZE
        };
        let (mut calls_unknown, mut calls_unoptimised, mut built) = (false, false, Vec::new());
        let mut note = |inst: &Inst| match inst {
            Inst::Call { callee, .. } | Inst::TailCall { callee, .. } => match callee {
                Callee::Known(cell) => calls_unoptimised |= is_unoptimised(*cell),
                Callee::Unknown => calls_unknown = true,
            },
            _ => {}
        };
        self.each_busy_inst(record, entrance.cell, &mut |inst| {
            note(inst);
            inst.cells(|cell| built.extend(matches!(inst, Inst::Alloc { .. }).then_some(cell)));
        });
        built
            .into_iter()
            .for_each(|cell| self.each_busy_inst(record, cell, &mut note));
        match calls_unoptimised {
            true => Some(0),
            false => (calls_unknown && may_guard).then_some(least_prize),
        }
    }

    /// Visits what a call of a cell runs at least now and then, as far as its profile says.
    fn each_busy_inst(&self, record: &mut Record, cell: Cell, f: &mut impl FnMut(&Inst)) {
        if self.jit.level(self.mutator.area, cell) > Level::Interpreted
            && let Some(profile) = self.profile(record, cell)
        {
            let (code, entry) = self.mutator.loader.code(cell);
            let blocks = code.postorder(entry, |_| false).into_iter();
            let busy = blocks.filter(|&id| profile.block(id) > profile.block(entry) / 8);
            busy.flat_map(|id| &code.insts[code.block(id).range.clone()])
                .for_each(f);
        }
    }
}
