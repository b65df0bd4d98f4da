//! Decides the size of the nursery, and when a collection is major.
//!
//! Note [Dead thunks in the old generation]
//! Once the thunk at the end of a stream is old, updating it promotes the whole
//! stream behind it, dead or not, up to a new last thunk; and so on for ever.
//! A major collection ends that, because it leaves new objects young. So the
//! threshold has a low floor: a program with little live data makes cheap major
//! collections as soon as that starts.
//!
//! Note [Idle heaps]
//! A host may keep thousands of instances, and the pages of a nursery stay resident
//! once they are touched. So a heap starts with a tiny one. That grows only when
//! one call from the host fills it again and again, or when much data lives on.

const SMALL_NURSERY_BYTES: usize = 8 << 10;
const FIRST_NURSERY_BYTES: usize = 1 << 20;
const LARGEST_NURSERY_BYTES: usize = 16 << 20;
const OLD_FLOOR_BYTES: usize = 256 << 10;
/// The old generation may grow to this multiple of its live data.
pub(crate) const OLD_GROWTH: usize = 3;

#[derive(Debug)]
pub(crate) struct Policy {
    pub nursery_bytes: usize,
    /// The next collection is major once old and large objects exceed this.
    pub threshold_bytes: usize,
    pub largest_nursery_bytes: usize,
    /// How many there have been since the program was last at rest.
    pub busy_collections: u32,
    pub has_stayed_small: bool,
    adapts: bool,
    stress: bool,
    /// A moving average of the share of the nursery's size that a collection
    /// copies or scans, in 1/1024ths.
    load: usize,
    seed: u64,
}

/// The load at which a nursery of this size doubles. Past 8 MB it outgrows the caches, which slows
/// all allocation, so it must save much more copying.
fn heavy_load(nursery_bytes: usize) -> usize {
    match nursery_bytes >> 20 {
        megabytes @ ..8 => 6 * megabytes.max(1),
        _ => 384,
    }
}

impl Policy {
    pub fn new(config: &crate::Config) -> Policy {
        let room = crate::budget::nursery_allowed(2 * config.max_bytes);
        let first = if config.stress {
            1024
        } else {
            SMALL_NURSERY_BYTES
        };
        Policy {
            nursery_bytes: config
                .nursery_bytes
                .unwrap_or(first)
                .min(room)
                .next_multiple_of(8),
            threshold_bytes: OLD_FLOOR_BYTES,
            largest_nursery_bytes: (config.nursery_bytes.unwrap_or(LARGEST_NURSERY_BYTES))
                .min(room)
                & !7,
            busy_collections: 0,
            has_stayed_small: first == SMALL_NURSERY_BYTES && config.nursery_bytes.is_none(),
            adapts: config.nursery_bytes.is_none(),
            stress: config.stress,
            load: 0,
            seed: 1,
        }
    }

    /// See Note [Idle heaps].
    pub fn is_small(&self) -> bool {
        self.adapts && self.nursery_bytes < FIRST_NURSERY_BYTES.min(self.largest_nursery_bytes)
    }

    pub fn grow_up(&mut self) {
        if self.is_small() && !self.stress {
            self.nursery_bytes = FIRST_NURSERY_BYTES.min(self.largest_nursery_bytes);
            self.has_stayed_small = false;
        }
    }

    pub fn start_again(&mut self) {
        if self.adapts {
            (self.nursery_bytes, self.load) = (SMALL_NURSERY_BYTES, 0);
        }
    }

    /// Takes note of a collection that copied or scanned `work_bytes`.
    pub fn collected(&mut self, work_bytes: usize, old_bytes: usize) {
        if !self.adapts {
            return;
        }
        if self.stress {
            // Varied sizes move the collections to different safepoints. The share
            // of the work keeps a run with a deep stack from taking for ever.
            self.seed = self.seed.wrapping_mul(6364136223846793005).wrapping_add(1);
            let size = (self.seed >> 52) as usize + work_bytes / 4;
            self.nursery_bytes = size.min(self.largest_nursery_bytes) & !7;
            return;
        }
        if self.is_small() {
            self.busy_collections += 1;
            if self.busy_collections > 8 || old_bytes > 8 * self.nursery_bytes {
                let most = FIRST_NURSERY_BYTES.min(self.largest_nursery_bytes);
                self.nursery_bytes = (4 * self.nursery_bytes).min(most);
                self.has_stayed_small = false;
            }
            return;
        }
        let load = (work_bytes * 1024 / self.nursery_bytes).min(1024);
        self.load = (3 * self.load + load) / 4;
        if self.load > heavy_load(self.nursery_bytes)
            && self.nursery_bytes < self.largest_nursery_bytes
        {
            self.nursery_bytes = (self.nursery_bytes * 2).min(self.largest_nursery_bytes);
            self.load /= 2;
        } else if 6 * self.load < heavy_load(self.nursery_bytes / 2)
            && self.nursery_bytes > FIRST_NURSERY_BYTES
        {
            self.nursery_bytes = (self.nursery_bytes / 2).max(FIRST_NURSERY_BYTES) & !7;
            self.load = 2 * self.load + 4;
        }
    }

    /// Takes note of a major collection. `stack_bytes` counts because each one scans it.
    pub fn measured(&mut self, live_bytes: usize, stack_bytes: usize, max_bytes: usize) {
        let floor = if self.stress {
            16 << 10
        } else {
            OLD_FLOOR_BYTES
        };
        let growth = if live_bytes < 64 << 20 { OLD_GROWTH } else { 2 };
        let near_limit = max_bytes.max(live_bytes + live_bytes / 8);
        self.threshold_bytes = (live_bytes * growth + stack_bytes + floor).min(near_limit);
    }
}
