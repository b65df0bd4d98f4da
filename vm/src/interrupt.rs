//! Lets other threads get the machine's attention. They set a flag, and raise
//! the stack limit so that the guest's next check fails.

use crate::area::AreaMemory;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::time::Duration;

#[derive(Clone, Copy)]
pub enum Reason {
    /// Tier 2 has finished something.
    Compiled = 1,
    /// The running guest thread has had its turn.
    Tick = 2,
    Timeout = 4,
}

pub struct Interrupt {
    pub memory: AreaMemory,
    pending: AtomicU32,
}

#[derive(Clone, Copy)]
pub struct Reasons(u32);

impl Reasons {
    pub fn has(self, reason: Reason) -> bool {
        self.0 & reason as u32 != 0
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

    pub fn take(&self) -> Reasons {
        Reasons(self.pending.swap(0, SeqCst))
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
        std::thread::spawn(move || {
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
