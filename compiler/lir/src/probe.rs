//! What the heap profiler adds to code.
//!
//! Note [Probes]
//! A *site* is the number of a position in the user's source. Code that has such a position,
//! if only from the call that it was inlined into, is charged to it. Other code inherits a
//! site: a function from its caller, through a register of the machine, and a thunk from
//! the code that built it. So a list that the library makes lazily belongs to the line that
//! asked for it, whoever forces it.
//!
//! A closure has its site in an extra, last word, and any other object in its header. To count
//! second uses, a thunk is *followed*: the collector keeps it as an indirection until one comes.
//! Probes are added after the optimiser has run, and so change nothing that it does.

use crate::{Operand, Reg};

#[derive(Clone, Copy, Debug)]
pub struct Probing {
    /// Where in the area the counters are.
    pub counters_offset: u32,
    pub follows_thunks: bool,
}

/// What is counted for each site.
#[derive(Clone, Copy, Debug)]
pub enum Counter {
    AllocatedBytes,
    Built,
    Forced,
    Reused,
}

impl Probing {
    const ROW_BYTES: u32 = 8 << u16::BITS;
    pub const COUNTERS_BYTES: usize = 4 * Probing::ROW_BYTES as usize;

    /// The offset in the area of a word for each site.
    pub fn row(self, counter: Counter) -> u32 {
        self.counters_offset + counter as u32 * Probing::ROW_BYTES
    }
}

/// Each site is an `i64` that fits 16 bits.
#[derive(Clone, Copy, Debug)]
pub enum Probe {
    GetSite(Reg),
    SetSite(Operand),
    /// Adds to a site's word in a row of counters.
    Tally {
        row: u32,
        site: Operand,
        amount: u32,
    },
    /// Writes the site in the header of a new object that has no cell.
    Stamp {
        object: Reg,
        site: Reg,
    },
    /// If the value is a followed thunk that has been updated, counts it and stops following it.
    Reuse {
        row: u32,
        value: Reg,
    },
}

impl Probe {
    pub(crate) fn operands(self, mut f: impl FnMut(Operand)) {
        match self {
            Probe::GetSite(_) => {}
            Probe::SetSite(site) | Probe::Tally { site, .. } => f(site),
            Probe::Stamp { object, site } => {
                [object, site].map(Operand::Reg).into_iter().for_each(f)
            }
            Probe::Reuse { value, .. } => f(Operand::Reg(value)),
        }
    }
}
