//! Ends a run that has a time limit.
//!
//! Note [Deadlines]
//! A guest stops at its next poll, and every wait looks for the deadline too. But
//! one step may take any time: a product of huge integers, a major collection, a
//! return through a deep stack, a compile, the opening of a pipe. So such a run
//! has a thread of its own, and the caller keeps the time. If the machine does not
//! answer promptly, the caller flushes and closes its files and *abandons* it. The
//! machine can then no longer be seen from outside, and its thread ends, and frees
//! its memory, as soon as that one step does.

use super::Outcome;
use crate::base::{Interrupt, Reason, Stop};
use crate::exec::Mutator;
use crate::io::{Io, SharedFiles};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// How long a machine has to stop by itself, which also yields its statistics.
const GRACE: Duration = Duration::from_millis(35);
/// An abandoned machine leaves no profile, which is worth a longer wait.
const PROFILE_GRACE: Duration = Duration::from_secs(60);

/// The means to keep the time of a machine from outside, if it has a limit.
pub struct Watch(Option<([Duration; 2], Arc<Interrupt>, SharedFiles)>);

impl Watch {
    pub(crate) fn new(mutator: &Mutator, io: &mut Io) -> Watch {
        let is_profiled = mutator.loader.image.options.observing.profiles();
        let grace = if is_profiled { PROFILE_GRACE } else { GRACE };
        let parts = |timeout| {
            (
                [timeout, grace],
                mutator.interrupt.clone(),
                io.share_files(),
            )
        };
        Watch(mutator.settings.timeout.map(parts))
    }

    /// `run` reports the outcome before it frees the machine, which for a large heap takes time.
    ///
    /// # Panics
    /// If `run` reports nothing.
    pub fn over(self, run: impl FnOnce(&mut dyn FnMut(Outcome)) + Send + 'static) -> Outcome {
        let (sender, reports) = channel();
        let work = move || run(&mut |outcome| _ = sender.send(outcome));
        let Some((times, interrupt, files)) = self.0 else {
            work();
            return reports.recv().expect("a run reports its end");
        };
        let Ok(thread) = lazyvm_fleet::spawn_deep_alone(work) else {
            return Outcome::without_stats(Stop::HeapLimit);
        };
        for patience in times {
            match reports.recv_timeout(patience) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => interrupt.raise(Reason::Timeout),
                Err(RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(thread.join().expect_err("a run reports its end"))
                }
            }
        }
        files.take_away();
        Outcome::without_stats(Stop::Timeout)
    }
}
