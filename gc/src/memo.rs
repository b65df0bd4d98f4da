//! Decides how much the memo cells may keep.
//!
//! Note [Memo cells]
//! A memo cell is a reference whose contents only save work, like a soft reference in Java. A
//! major collection traces the cells after all else, and so learns what each alone keeps alive.
//! It empties those that pass an allowance, which is a multiple of the most that was ever live
//! without them. Sharing thus raises a program's space by a constant factor at most.
//! A value that is built at once was itself seen live, so it stays. A list that grows as it is
//! read was not, so it goes once it is long. When memory is short, every cell is emptied.

use crate::Object;
use crate::policy::OLD_GROWTH;

const FLOOR_BYTES: usize = 2 << 20;

#[derive(Debug, Default)]
pub(crate) struct Memos {
    /// The cells that the collection in progress has reached, and not yet traced.
    pub waiting: Vec<Object>,
    /// The most that has been live without the cells' contents.
    peak_bytes: usize,
}

impl Memos {
    /// What the cells may keep, besides `live_bytes`. Between two major collections, live data may
    /// grow unseen by the old generation's factor.
    pub fn allowance_bytes(&mut self, live_bytes: usize) -> usize {
        self.peak_bytes = self.peak_bytes.max(live_bytes);
        OLD_GROWTH * self.peak_bytes + FLOOR_BYTES
    }
}
