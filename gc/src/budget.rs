//! Keeps the memory of a run within twice the heap's limit.
//!
//! Note [Memory budget]
//! The limit is on live data, and a major collection holds two copies of that. So
//! the *budget* is twice the limit, and all that grows with the guest is charged
//! to it at what it will take during the next major collection:
//!
//! | Memory | Counts |
//! |--------|--------|
//! | Old objects, dead or not | twice |
//! | Large objects | once |
//! | What the machine [holds](Heap::hold) outside the heap, such as stacks | once |
//! | The largest recent nursery | five times: three young spaces, and a copy of two |
//!
//! A collection is major if a minor one could pass the budget, and the nursery
//! shrinks as the room does. The heap is exhausted when a major collection leaves
//! so little room that the program would do nothing but collect.

use crate::Heap;

/// The nursery is not made smaller than this for lack of room.
const LEAST_NURSERY_BYTES: usize = 256 << 10;
/// Huge pages round every space up, which only a limit of this size can afford.
const HUGE_PAGES_BYTES: usize = 512 << 20;

#[derive(Debug, Default)]
pub(crate) struct Budget {
    outside_bytes: usize,
    /// Returned to the C allocator, which may not have returned it to the system.
    freed_bytes: usize,
    /// How much of each young space may be resident.
    young_bytes: usize,
}

/// The largest nursery that this much room allows.
pub(crate) fn nursery_allowed(room_bytes: usize) -> usize {
    (room_bytes / 20).max(LEAST_NURSERY_BYTES) & !7
}

impl Heap {
    pub fn max_bytes(&self) -> usize {
        self.config.max_bytes
    }

    /// Lowers the limit, if it is higher than this.
    pub fn limit_to(&mut self, max_bytes: usize) {
        self.config.max_bytes = self.config.max_bytes.min(max_bytes);
    }

    pub fn affords_huge_pages(&self) -> bool {
        self.max_bytes() >= HUGE_PAGES_BYTES
    }

    /// What can be added before a major collection is needed. See Note [Memory budget].
    #[inline]
    pub fn room_bytes(&self) -> usize {
        self.budget_bytes()
            .saturating_sub(self.load_bytes() + 5 * self.budget.young_bytes)
    }

    /// Charges memory outside the heap. If that leaves no room, a major collection is due.
    pub fn hold(&mut self, bytes: usize) {
        self.budget.outside_bytes += bytes;
        if self.room_bytes() == 0 {
            self.use_allowance(usize::MAX);
        }
    }

    /// Takes back the charge for memory that has been freed.
    pub fn let_go(&mut self, bytes: usize) {
        self.budget.outside_bytes -= bytes;
        self.note_freed(bytes);
    }

    /// How far one step may pass the budget, if a collection follows it.
    pub fn grace_bytes(&self) -> usize {
        (self.max_bytes() / 128).max(64 << 10)
    }

    /// The part that is held back is for grace, freed memory, the spare semispace and large
    /// blocks, and the rounding of huge pages. The part that is added is the least nursery's.
    #[inline]
    pub(crate) fn budget_bytes(&self) -> usize {
        let max_bytes = self.max_bytes();
        2 * max_bytes - max_bytes / 16 + 9 * LEAST_NURSERY_BYTES
    }

    #[inline]
    fn load_bytes(&self) -> usize {
        self.resident_bytes() + (self.old_next - self.old.start())
    }

    /// What the old generation, and all that does not move, take now.
    #[inline]
    pub(crate) fn resident_bytes(&self) -> usize {
        self.old_bytes() + self.budget.outside_bytes
    }

    /// Whether a minor collection could pass the budget.
    pub(crate) fn is_short_of_room(&self) -> bool {
        self.room_bytes() <= 2 * (self.nursery_used_bytes() + self.survivors.len())
    }

    /// For just after a major collection.
    pub fn is_exhausted(&self) -> bool {
        let least_room_bytes = self.max_bytes() / 16 + 9 * LEAST_NURSERY_BYTES;
        self.live_bytes > self.max_bytes()
            || self.load_bytes() + least_room_bytes > self.budget_bytes()
    }

    /// The size of the next nursery. The young spaces give back what it does not need,
    /// if room is short.
    pub(crate) fn fit_nursery(&mut self) -> usize {
        let allowed = nursery_allowed(self.budget_bytes().saturating_sub(self.load_bytes()));
        let nursery_bytes = self.policy.nursery_bytes.min(allowed);
        if self.budget.young_bytes > allowed {
            let (kept, space) = (allowed.max(self.survivors.len()), self.space_bytes());
            for start in [0, space, 2 * space] {
                self.young.release(start + kept..start + space);
            }
            self.budget.young_bytes = kept;
        }
        self.budget.young_bytes = self.budget.young_bytes.max(nursery_bytes);
        nursery_bytes
    }

    /// Takes note of memory that went back to the C allocator, which may keep it.
    pub fn note_freed(&mut self, bytes: usize) {
        self.budget.freed_bytes += bytes;
        if self.budget.freed_bytes > self.grace_bytes().max(1 << 20) {
            self.budget.freed_bytes = 0;
            #[cfg(all(target_os = "linux", target_env = "gnu"))]
            if self.room_bytes() < self.max_bytes() * 3 / 2 || !self.affords_huge_pages() {
                // SAFETY: `malloc_trim` has no precondition.
                unsafe { libc::malloc_trim(0) };
            }
        }
    }
}
