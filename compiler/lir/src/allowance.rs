//! Bounds the part of lowering that can be quadratic in the size of a global: each
//! closure lists what it captures, and each block what is live into it.

/// The most entries that those lists may have in all, for one global.
pub const HELD_LIMIT: usize = 1 << 26;

#[derive(Clone, Copy, Debug)]
pub struct TooWide;

pub(crate) struct Allowance {
    left: usize,
}

impl Default for Allowance {
    fn default() -> Allowance {
        Allowance { left: HELD_LIMIT }
    }
}

impl Allowance {
    /// For copies of code that has been within the limit.
    pub fn unlimited() -> Allowance {
        Allowance { left: usize::MAX }
    }

    pub fn spend(&mut self, entries: usize) -> Result<(), TooWide> {
        self.left = self.left.checked_sub(entries).ok_or(TooWide)?;
        Ok(())
    }
}
