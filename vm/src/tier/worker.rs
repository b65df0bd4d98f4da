//! Tier 2's work, and the thread that does it. A job holds all that it needs, so
//! that thread never looks at an instance.

use super::{Record, Store};
use crate::base::{Optimiser, Worker, lock, trim_allocator};
use crate::code::{Border, Layout, UnitId};
use lazyvm_fleet::unit::{self, Extent, Overlay};
use lazyvm_fleet::{GlobalId, Program};
use lazyvm_gc::Cell;
use lazyvm_lir::{BlockId, Code};
use lazyvm_x64::{Compiled, Profile};
use std::sync::Arc;
use std::time::Instant;

pub type BackEnd = fn(&Code, BlockId, lazyvm_x64::Tier) -> Compiled;

pub enum Job {
    /// Make the final machine code of one cell.
    Compile {
        back_end: BackEnd,
        cell: Cell,
        code: Arc<Code>,
        entry: BlockId,
        profile: Option<Profile>,
    },
    /// Optimise these globals, with all that they call.
    Optimise {
        program: Arc<Program>,
        roots: Vec<GlobalId>,
        optimiser: Optimiser,
    },
}

impl Job {
    /// As the compiler's thread would, but on this one.
    pub(super) fn run_here(self, store: &Store) {
        match self {
            Job::Compile { .. } => self.run(store),
            _ => lazyvm_fleet::with_deep_stack(|| self.run(store)),
        }
    }

    /// Memory safety rests on the verifier alone. What does not verify is dropped, and the
    /// code stays as it was.
    fn run(self, store: &Store) {
        let (started, optimises) = (Instant::now(), !matches!(self, Job::Compile { .. }));
        let mut record;
        match self {
            Job::Compile {
                back_end,
                cell,
                code,
                entry,
                profile,
            } => {
                let profile = profile.as_ref();
                let compiled = back_end(&code, entry, lazyvm_x64::Tier::Optimised { profile });
                record = lock(&store.record);
                // Another instance may have been first, and be running what it made.
                if record.products(cell).optimised.is_none() {
                    record.products(cell).optimised = Some(Arc::new(compiled));
                    record.stats.optimised_functions += 1;
                }
            }
            Job::Optimise {
                program,
                roots,
                optimiser,
            } => {
                let mut unit = unit::extract(Overlay::new(&program, &[]), &roots, Extent::Running);
                let border = Border::of(&unit);
                optimiser(&mut unit);
                let is_sound = border.admits(&unit);
                let mut layout;
                (layout, record) = store.lock();
                if is_sound {
                    install(&mut layout, &mut record, unit);
                }
            }
        }
        record.stats.jit_time += started.elapsed();
        record.is_optimising &= !optimises;
        drop(record);
        // What the optimiser freed is in this thread's arena, where the guest cannot use it.
        if optimises {
            trim_allocator();
        }
    }
}

/// Has the unit's exports replace the globals of the same names, if there is room for it.
fn install(layout: &mut Layout, record: &mut Record, program: Program) {
    if let Ok(unit) = layout.load(program) {
        for (old, new) in layout.replacements(UnitId::FIRST, unit) {
            layout.cell_mut(old).replacement = Some(new);
            record.replaced.push(old);
        }
    }
}

impl Worker for Store {
    type Message = Job;

    fn serve(&self, job: Option<Job>) -> Option<Instant> {
        job?.run(self);
        None
    }
}
