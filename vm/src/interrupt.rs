//! Lets other threads get the machine's attention. They set a flag, and raise
//! the stack limit so that the guest's next check fails.

use crate::area::AreaMemory;
use crate::options::Stop;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::time::Duration;

#[derive(Clone, Copy)]
pub enum Reason {
    /// Tier 2 has finished something.
    Compiled = 1,
    /// The time of one turn has passed.
    Tick = 2,
    /// Stays pending for good.
    Timeout = 4,
    User = 8,
    /// A stack has used up the heap's room. See Note [Memory budget].
    Memory = 16,
}

pub struct Interrupt {
    pub memory: AreaMemory,
    pending: AtomicU32,
}

/// Interrupts a machine from outside.
pub struct Interrupter(pub(crate) Arc<Interrupt>);

impl Interrupter {
    /// Raises the user's interrupt in the guest's main thread. A signal handler may call this.
    pub fn interrupt(&self) {
        self.0.raise(Reason::User);
    }
}

impl Interrupt {
    pub fn new(memory: AreaMemory) -> Interrupt {
        Interrupt {
            memory,
            pending: AtomicU32::new(0),
        }
    }

    pub fn raise(&self, reason: Reason) {
        self.pending.fetch_or(reason as u32, SeqCst);
        self.memory.stack_limit().store(usize::MAX, SeqCst);
    }

    /// Whether this reason was pending. It no longer is.
    pub fn take(&self, reason: Reason) -> bool {
        let bit = reason as u32;
        self.pending.load(SeqCst) & bit != 0 && self.pending.fetch_and(!bit, SeqCst) & bit != 0
    }

    #[inline]
    pub fn check_time(&self) -> Result<(), Stop> {
        match self.pending.load(SeqCst) & Reason::Timeout as u32 {
            0 => Ok(()),
            _ => Err(Stop::Timeout),
        }
    }

    /// Sets the true limit, without losing a request that is pending.
    pub fn set_stack_limit(&self, limit: usize) {
        self.memory.stack_limit().store(limit, SeqCst);
        if self.pending.load(SeqCst) != 0 {
            self.memory.stack_limit().store(usize::MAX, SeqCst);
        }
    }

    /// Raises `reason` after each `period`, until the machine is gone.
    pub fn raise_every(self: &Arc<Self>, period: Duration, reason: Reason) {
        let weak = Arc::downgrade(self);
        // If the system refuses a thread, guest threads switch only when they wait.
        _ = std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(period);
                let Some(interrupt) = weak.upgrade() else {
                    return;
                };
                interrupt.raise(reason);
            }
        });
    }
}
