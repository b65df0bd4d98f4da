//! Lets other threads get the machine's attention. They set a flag, and raise
//! the stack limit so that the guest's next check fails.

use super::{AreaMemory, Stop};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

#[derive(Clone, Copy)]
pub enum Reason {
    /// The host wants the call to end. This stays pending until it has.
    Stop = 1,
    /// The time of one turn has passed.
    Tick = 2,
    /// Stays pending until the host's turn ends.
    Timeout = 4,
    User = 8,
    /// A stack has used up the heap's room. See Note [Memory budget].
    Memory = 16,
    /// The heap was exhausted in a step that could not end there. See Note [Stops].
    HeapFull = 32,
    /// The profiler wants to see the stack.
    Sample = 64,
}

pub struct Interrupt {
    pub memory: AreaMemory,
    pending: AtomicU32,
}

/// Interrupts a machine from outside.
#[derive(Clone)]
pub struct Interrupter(pub(crate) Arc<Interrupt>);

impl Interrupter {
    /// Raises the user's interrupt in the guest's main thread. A signal handler may call this.
    pub fn raise(&self) {
        self.0.raise(Reason::User);
    }

    /// Stops the call that is going on, or else the next. A signal handler may call this.
    pub fn stop(&self) {
        self.0.raise(Reason::Stop);
    }

    /// Takes back what has not been delivered.
    pub fn withdraw(&self) {
        self.0.take(Reason::User);
        self.0.take(Reason::Stop);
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
    pub fn check_stop(&self) -> Result<(), Stop> {
        const STOPS: u32 = Reason::Stop as u32 | Reason::Timeout as u32 | Reason::HeapFull as u32;
        match self.pending.load(SeqCst) & STOPS {
            0 => Ok(()),
            stops if stops & Reason::Stop as u32 != 0 => Err(Stop::Interrupted),
            stops if stops & Reason::Timeout as u32 != 0 => Err(Stop::Timeout),
            _ => Err(Stop::HeapLimit),
        }
    }

    pub fn clear(&mut self) {
        *self.pending.get_mut() = 0;
    }

    /// Sets the true limit, without losing a request that is pending.
    pub fn set_stack_limit(&self, limit: usize) {
        self.memory.stack_limit().store(limit, SeqCst);
        if self.pending.load(SeqCst) != 0 {
            self.memory.stack_limit().store(usize::MAX, SeqCst);
        }
    }
}
