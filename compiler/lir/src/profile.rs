//! What baseline code records about one code, and what tier 2 makes of it.
//!
//! A profile is 32-bit words: a count for each block, and then three words for
//! each instruction that enters a closure (an `eval` or an unknown call): how
//! often it did, the last cell that it entered, and how often that changed.
//! Counts may wrap. A profile only chooses layouts and guards, never facts.

use crate::{BlockId, Code};
use lazyvm_gc::Cell;

const SITE_WORDS: usize = 3;
/// A target dominates if it changes in fewer than one entry in this many.
const STEADY: u32 = 8;

#[derive(Clone, Debug)]
pub struct Profile {
    words: Vec<u32>,
    block_count: usize,
}

impl Profile {
    pub fn size_words(code: &Code) -> usize {
        code.blocks.len() + SITE_WORDS * code.insts.len()
    }

    pub fn new(code: &Code, words: &[u32]) -> Profile {
        Profile {
            words: words.to_vec(),
            block_count: code.blocks.len(),
        }
    }

    /// Leaves the sites that last entered such a cell with no steady target.
    pub fn forget_targets(&mut self, is_forgotten: impl Fn(Cell) -> bool) {
        for site in self.words[self.block_count..].chunks_mut(SITE_WORDS) {
            if is_forgotten(Cell(site[1])) {
                site[1] = Cell::INDIRECTION.0;
            }
        }
    }

    pub fn block_offset(block: BlockId) -> u32 {
        4 * block.0
    }

    /// The offsets of a site's entries, last cell and changes.
    pub fn site_offsets(code: &Code, pc: usize) -> [u32; SITE_WORDS] {
        [0, 1, 2].map(|word| 4 * (code.blocks.len() + SITE_WORDS * pc + word) as u32)
    }

    pub fn block(&self, block: BlockId) -> u32 {
        self.words[block.index()]
    }

    /// How often instruction `pc` entered a closure.
    pub fn entries(&self, pc: usize) -> u32 {
        self.words[self.block_count + SITE_WORDS * pc]
    }

    /// The function or thunk that instruction `pc` nearly always entered, if there is one.
    pub fn steady_target(&self, pc: usize) -> Option<Cell> {
        let site = &self.words[self.block_count + SITE_WORDS * pc..];
        let (entries, cell, changes) = (site[0], Cell(site[1]), site[2]);
        (changes < entries / STEADY && cell > Cell::BLACKHOLE).then_some(cell)
    }
}
