//! Tier 2's work, and the thread that does it. A job holds all that it needs, so
//! that thread never looks at an instance.

use crate::background::{Agenda, Background, Next, Task};
use crate::border::Border;
use crate::image::SharedLayout;
use crate::layout::{Layout, UnitId};
use crate::options::Optimiser;
use lazyvm_fleet::unit::{self, Extent, Overlay};
use lazyvm_fleet::{GlobalId, Program};
use lazyvm_gc::Cell;
use lazyvm_lir::{BlockId, Code};
use lazyvm_x64::{Compiled, Profile};
use std::collections::VecDeque;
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
    pub(crate) fn run_here(self, layout: &SharedLayout) {
        match self {
            Job::Compile { .. } => self.run(layout),
            _ => lazyvm_fleet::with_deep_stack(|| self.run(layout)),
        }
    }

    /// Memory safety rests on the verifier alone. What does not verify is dropped, and the
    /// code stays as it was.
    fn run(self, shared: &SharedLayout) {
        let (started, optimises) = (Instant::now(), !matches!(self, Job::Compile { .. }));
        let mut layout;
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
                layout = shared.lock();
                // Another instance may have been first, and be running what it made.
                if layout.cell(cell).tier.optimised.is_none() {
                    layout.cell_mut(cell).tier.optimised = Some(Arc::new(compiled));
                    layout.tiers.stats.optimised_functions += 1;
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
                layout = shared.lock();
                if is_sound {
                    install(&mut layout, unit);
                }
            }
        }
        layout.tiers.stats.jit_time += started.elapsed();
        layout.tiers.is_optimising &= !optimises;
        drop(layout);
        // What the optimiser freed is in this thread's arena, where the guest cannot use it.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        if optimises {
            // SAFETY: `malloc_trim` has no precondition.
            unsafe { libc::malloc_trim(0) };
        }
    }
}

/// Has the unit's exports replace the globals of the same names, if there is room for it.
fn install(layout: &mut Layout, program: Program) {
    if let Ok(unit) = layout.load(program) {
        for (old, new) in layout.replacements(UnitId::FIRST, unit) {
            layout.cell_mut(old).replacement = Some(new);
            layout.tiers.replaced.push(old);
        }
    }
}

#[derive(Default)]
pub struct Compiler(Background<VecDeque<Task>>);

impl Agenda for VecDeque<Task> {
    fn next(&mut self) -> Next {
        self.pop_front().map_or(Next::Idle, Next::Run)
    }
}

impl Compiler {
    /// If the system refuses a thread, the code stays in its tier.
    pub(crate) fn submit(&self, job: Job, layout: &Arc<SharedLayout>) {
        let layout = layout.clone();
        self.0.update(|tasks| {
            tasks.push_back(Box::new(move || job.run(&layout)));
            true
        });
    }
}
