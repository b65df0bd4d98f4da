//! What keeps a value alive for the host. It has two words, so that it is passed in registers.

use lazyvm_gc::Value;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Keeps a value of one machine alive. Giving it to another machine is a panic.
#[derive(Debug)]
pub struct Root {
    /// With a slot, the machine's id. Otherwise a value that can neither move nor die.
    word: u64,
    /// If even, it owns a count of the slot at this address. Otherwise it has the machine's id.
    link: NonZeroUsize,
}

impl Root {
    #[inline]
    pub(crate) fn fixed(machine: u64, value: Value) -> Root {
        Root {
            word: value.0,
            link: NonZeroUsize::MIN | (machine as usize) << 1,
        }
    }

    /// Only its machine reads or writes the slot.
    pub(crate) fn moving(machine: u64, slot: Arc<AtomicU64>) -> Root {
        let link = NonZeroUsize::new(Arc::into_raw(slot) as usize).expect("it is an address");
        Root {
            word: machine,
            link,
        }
    }

    #[inline]
    fn slot(&self) -> Option<*const AtomicU64> {
        (self.link.get() & 1 == 0).then_some(self.link.get() as _)
    }

    #[inline]
    pub(crate) fn machine(&self) -> u64 {
        self.slot()
            .map_or(self.link.get() as u64 >> 1, |_| self.word)
    }

    #[inline]
    pub(crate) fn value(&self) -> Value {
        // SAFETY: this root has a count of the slot.
        Value(
            self.slot()
                .map_or(self.word, |slot| unsafe { (*slot).load(Relaxed) }),
        )
    }
}

impl Clone for Root {
    #[inline]
    fn clone(&self) -> Root {
        if let Some(slot) = self.slot() {
            // SAFETY: this root has a count of the slot.
            unsafe { Arc::increment_strong_count(slot) };
        }
        Root { ..*self }
    }
}

impl Drop for Root {
    #[inline]
    fn drop(&mut self) {
        if let Some(slot) = self.slot() {
            // SAFETY: this root has a count of the slot.
            unsafe { Arc::decrement_strong_count(slot) };
        }
    }
}
