//! Tier 2's work, and the thread that does it. A job holds all that it needs, so
//! that thread never looks at the heap or the loader.

use super::unit;
use crate::interrupt::{Interrupt, Reason};
use crate::options::{Optimiser, Successor};
use crossbeam::channel::{Receiver, Sender, unbounded};
use lazyvm_fleet::{GlobalId, Program};
use lazyvm_gc::Cell;
use lazyvm_lir::{BlockId, Code};
use lazyvm_x64::{Compiled, Profile};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub type BackEnd = fn(&Code, BlockId, lazyvm_x64::Tier) -> Compiled;

pub enum Job {
    Succeed(Successor),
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

pub enum Product {
    Successor(Program),
    Compiled(Cell, Compiled),
    /// Its exports replace the globals of the same names.
    Unit(Program),
    /// What the optimiser made does not verify. Memory safety rests on the verifier
    /// alone, so the code stays as it was.
    Nothing,
}

impl Job {
    pub fn run(self) -> (Product, Duration) {
        let started = Instant::now();
        let product = match self {
            Job::Succeed(make) => Some(make())
                .filter(|program| lazyvm_fleet::verify_executable(program).is_ok())
                .map_or(Product::Nothing, Product::Successor),
            Job::Compile {
                back_end,
                cell,
                code,
                entry,
                profile,
            } => {
                let tier = lazyvm_x64::Tier::Optimised {
                    profile: profile.as_ref(),
                };
                Product::Compiled(cell, back_end(&code, entry, tier))
            }
            Job::Optimise {
                program,
                roots,
                optimiser,
            } => {
                let mut unit = unit::extract(&program, &roots);
                let border = unit::Border::of(&unit);
                optimiser(&mut unit);
                if border.admits(&unit) {
                    Product::Unit(unit)
                } else {
                    Product::Nothing
                }
            }
        };
        // What the optimiser freed is in this thread's arena, where the guest cannot use it.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        if !matches!(product, Product::Compiled(..)) {
            // SAFETY: `malloc_trim` has no precondition.
            unsafe { libc::malloc_trim(0) };
        }
        (product, started.elapsed())
    }
}

/// Dropping it ends its thread after the current job, without waiting for that.
pub struct Worker {
    pub jobs: Sender<Job>,
    pub products: Receiver<(Product, Duration)>,
}

impl Worker {
    pub fn start(interrupt: &Arc<Interrupt>) -> Worker {
        let (jobs, queue) = unbounded::<Job>();
        let (finished, products) = unbounded();
        let interrupt = Arc::downgrade(interrupt);
        // If the system refuses a thread, the queue is dropped, and hot code stays in tier 1.
        _ = std::thread::Builder::new().spawn(move || {
            lazyvm_fleet::with_deep_stack(|| {
                for job in &queue {
                    let sent = finished.send(job.run());
                    let Some(interrupt) = interrupt.upgrade().filter(|_| sent.is_ok()) else {
                        return;
                    };
                    interrupt.raise(Reason::Compiled);
                }
            })
        });
        Worker { jobs, products }
    }
}
