//! Decides whether a code is worth compiling.
//!
//! The allocator's work at an instruction grows with the number of live values, and each
//! loop's cell has the code compiled again from there. Refusing what would take long
//! keeps the back end's time within a constant, whatever a guest gives it.

use lazyvm_lir::{BlockId, Code, LiveSet};

/// In units of about one plain instruction: for one entry, and for all entries together.
const ONE_ENTRY: usize = 1 << 22;
const ALL_ENTRIES: usize = 1 << 27;
/// Handling an operand among this many live values costs one more unit.
const LIVE_PER_UNIT: usize = 32;

/// Code that is not within the budget stays in the interpreter.
pub fn is_within_budget(code: &Code) -> bool {
    let budget = ONE_ENTRY.min(ALL_ENTRIES / (1 + code.loop_count));
    let Some(left) = budget.checked_sub(code.insts.len()) else {
        return false;
    };
    let (mut left, mut live) = (left * LIVE_PER_UNIT, LiveSet::new(code));
    for (block, id) in code.blocks.iter().zip(0..) {
        live.start_after(code, BlockId(id));
        for inst in code.insts[block.range.clone()].iter().rev() {
            let mut parts = 1;
            inst.operands(|_| parts += 1);
            inst.results(|_| parts += 1);
            // A jump may move every live value.
            let moved = match inst {
                lazyvm_lir::Inst::Jump { .. } => live.members().len(),
                _ => 0,
            };
            let crowd = live.members().len() + parts;
            inst.successors(|_| parts += 1);
            let Some(rest) = left.checked_sub((parts + moved / 8) * crowd) else {
                return false;
            };
            left = rest;
            live.step_back(inst);
        }
    }
    true
}
