//! Bounds the part of lowering that can be quadratic in the size of a global: each
//! closure lists what it captures, and each block what is live into it.

/// The most entries that those lists may have in all, for one global.
pub const HELD_LIMIT: usize = 1 << 26;

#[derive(Clone, Copy, Debug)]
pub struct TooWide;

#[derive(Default)]
pub(crate) struct Allowance {
    spent: usize,
}

impl Allowance {
    pub fn spend(&mut self, entries: usize) -> Result<(), TooWide> {
        self.spent += entries;
        match self.spent <= HELD_LIMIT {
            true => Ok(()),
            false => Err(TooWide),
        }
    }
}
