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

use crate::interrupt::{Interrupt, Reason};
use crate::options::{Outcome, Stats, Stop};
use crate::prim::io::Host;
use std::sync::Weak;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// How long a machine has to stop by itself, which also yields its statistics.
const GRACE: Duration = Duration::from_millis(35);

/// What a run tells whoever started it.
pub enum Report {
    /// A machine is about to run. See Note [Starting again] for why there may be two.
    Started(Weak<Interrupt>),
    Ended(Outcome),
}

pub fn run_within(
    timeout: Duration,
    mut host: Host,
    run: impl FnOnce(Host, &mut dyn FnMut(Report)) + Send + 'static,
) -> Outcome {
    let stopped = |stop| Outcome {
        stop,
        stats: Stats::default(),
    };
    let (started, files) = (Instant::now(), host.share_files());
    let (sender, reports) = channel();
    let work =
        move || lazyvm_fleet::with_deep_stack(|| run(host, &mut |report| _ = sender.send(report)));
    let Ok(thread) = std::thread::Builder::new().spawn(work) else {
        return stopped(Stop::HeapLimit);
    };
    let (mut machine, mut expired) = (Weak::new(), false);
    loop {
        let end = timeout.saturating_add(if expired { GRACE } else { Duration::ZERO });
        match reports.recv_timeout(end.saturating_sub(started.elapsed())) {
            Ok(Report::Started(interrupt)) => machine = interrupt,
            Ok(Report::Ended(outcome)) => return outcome,
            Err(RecvTimeoutError::Timeout) if expired => {
                files.take_away();
                return stopped(Stop::Timeout);
            }
            Err(RecvTimeoutError::Timeout) => expired = true,
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(thread.join().expect_err("a run reports its end"))
            }
        }
        if let Some(interrupt) = machine.upgrade().filter(|_| expired) {
            interrupt.raise(Reason::Timeout);
        }
    }
}
