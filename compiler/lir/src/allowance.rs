//! Bounds the part of lowering that can be quadratic in the size of a global: each
//! closure lists what it captures, and each block what is live into it.

/// The most entries that those lists may have in all, for one global.
pub const HELD_LIMIT: usize = 1 << 26;

#[derive(Clone, Copy, Debug)]
pub struct TooWide;

pub(crate) struct Allowance {
    /// None once it has been passed, so that every later call fails too.
    left: Option<usize>,
}

impl Default for Allowance {
    fn default() -> Allowance {
        Allowance {
            left: Some(HELD_LIMIT),
        }
    }
}

impl Allowance {
    /// For copies of code that has been within the limit.
    pub fn unlimited() -> Allowance {
        Allowance {
            left: Some(usize::MAX),
        }
    }

    pub fn spend(&mut self, entries: usize) -> Result<(), TooWide> {
        self.left = self.left.and_then(|left| left.checked_sub(entries));
        self.left.map(drop).ok_or(TooWide)
    }
}
