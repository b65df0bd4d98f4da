//! Weighs blocks, and orders them so that the likely path falls through.

use lazyvm_lir::{BlockId, Code, Inst, Pattern};

/// For each block, how often it runs, relative to the others. `order` has each
/// block after its forward predecessors.
pub fn weights(code: &Code, order: &[BlockId], counts: Option<&[u32]>) -> Vec<u64> {
    let mut weights = vec![0; code.blocks.len()];
    // A block fails if all that it leads to raises or faults.
    let mut fails = vec![false; code.blocks.len()];
    for &id in order.iter().rev() {
        let exit = code.exit(id);
        let mut all_fail = matches!(
            exit,
            Inst::Raise(_) | Inst::Fault | Inst::Jump { .. } | Inst::Case { .. }
        );
        exit.successors(|next| all_fail &= fails[next.index()]);
        fails[id.index()] = all_fail;
    }
    for &id in order {
        let guess = if fails[id.index()] { 0 } else { 2 };
        weights[id.index()] += guess + counts.map_or(0, |counts| 4 * u64::from(counts[id.index()]));
        // With nothing else to go on, a constructor with fields is likelier than one without.
        if let Inst::Case { arms, .. } = code.exit(id) {
            for (pattern, arm) in arms {
                weights[arm.index()] +=
                    u64::from(matches!(pattern, Pattern::Object(_)) && !fails[arm.index()]);
            }
        }
    }
    weights
}

/// The blocks of `order`, as they should lie in memory.
pub fn arrange(code: &Code, order: &[BlockId], weights: &[u64]) -> Vec<BlockId> {
    let mut unplaced = vec![false; code.blocks.len()];
    // For each block, the weight of its heaviest forward predecessor.
    let mut heaviest = vec![0; code.blocks.len()];
    for &id in order {
        unplaced[id.index()] = true;
        code.exit(id).successors(|next| {
            if !unplaced[next.index()] {
                heaviest[next.index()] = heaviest[next.index()].max(weights[id.index()]);
            }
        });
    }
    let mut starts = order.to_vec();
    starts[1..].sort_by_key(|id| std::cmp::Reverse(weights[id.index()].checked_ilog2()));
    let mut arranged = Vec::with_capacity(order.len());
    for start in starts {
        let mut next = Some(start).filter(|id| unplaced[id.index()]);
        while let Some(id) = next.take() {
            unplaced[id.index()] = false;
            arranged.push(id);
            code.exit(id).successors(|candidate| {
                let follows = unplaced[candidate.index()]
                    && weights[id.index()] >= heaviest[candidate.index()];
                if follows
                    && next.is_none_or(|best| weights[candidate.index()] > weights[best.index()])
                {
                    next = Some(candidate);
                }
            });
        }
    }
    arranged
}
