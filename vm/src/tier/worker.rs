//! Tier 2's work, and the thread that does it. A job holds all that it needs, so
//! that thread never looks at an instance.

use super::record::Store;
use super::unit::{Private, UnitJob};
use crate::base::{Worker, lock, trim_allocator};
use lazyvm_fleet::PassSet;
use lazyvm_gc::Cell;
use lazyvm_lir::{BlockId, Code, Profile, Profiled};
use lazyvm_x64::Compiled;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A unit that took less has used little memory, which the next can use again.
const TRIMMED_AFTER: Duration = Duration::from_millis(20);

pub type BackEnd = fn(&Code, BlockId, lazyvm_x64::Tier) -> Compiled;

pub enum Job {
    /// Make the final machine code of one cell.
    Compile {
        back_end: BackEnd,
        cell: Cell,
        code: Arc<Code>,
        entry: BlockId,
        profile: Option<Profile>,
        /// The functions that it may have written in line.
        callees: Vec<(Arc<Code>, Option<Profile>)>,
        passes: PassSet,
    },
    Optimise(Box<UnitJob>),
}

impl Job {
    /// As the compiler's thread would, but on this one.
    pub(super) fn run_here(self, store: &Store) -> Option<Private> {
        match self {
            Job::Compile { .. } => self.run(store),
            Job::Optimise(_) => lazyvm_fleet::with_deep_stack(|| self.run(store)),
        }
    }

    fn run(self, store: &Store) -> Option<Private> {
        let (started, mut private) = (Instant::now(), None);
        match self {
            Job::Compile {
                back_end,
                cell,
                code,
                entry,
                profile,
                callees,
                passes,
            } => {
                let callees = Vec::from_iter(callees.iter().map(|(code, profile)| Profiled {
                    code,
                    profile: profile.as_ref(),
                }));
                let tier = lazyvm_x64::Tier::Optimised {
                    profile: profile.as_ref(),
                    callees: &callees,
                    passes,
                };
                let compiled = back_end(&code, entry, tier);
                let mut record = lock(&store.record);
                // Another instance may have been first, and be running what it made.
                if record.products(cell).optimised.is_none() {
                    record.products(cell).optimised = Some(Arc::new(compiled));
                    record.stats.optimised_functions += 1;
                }
            }
            Job::Optimise(job) => {
                private = job.run(store);
                // What the optimiser freed is in this thread's arena, where the guest cannot use it.
                if started.elapsed() > TRIMMED_AFTER {
                    trim_allocator();
                }
            }
        }
        lock(&store.record).stats.jit_time += started.elapsed();
        private
    }
}

impl Worker for Store {
    type Message = Job;

    fn serve(&self, job: Option<Job>) -> Option<Instant> {
        job?.run(self);
        None
    }
}
