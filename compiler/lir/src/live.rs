//! Which registers are live where. Every tier's roots come from this.

use crate::allowance::{Allowance, TooWide};
use crate::{BlockId, Code, Inst, Operand, Reg};
use smallvec::SmallVec;

/// A set of registers with constant-time changes.
pub struct LiveSet {
    members: Vec<Reg>,
    /// For each register index, one more than its place in `members`, or 0.
    places: Vec<u32>,
}

impl LiveSet {
    pub fn new(code: &Code) -> LiveSet {
        LiveSet {
            members: Vec::new(),
            places: vec![0; code.reg_count],
        }
    }

    pub fn contains(&self, reg: Reg) -> bool {
        self.places[reg.index()] != 0
    }

    pub fn members(&self) -> &[Reg] {
        &self.members
    }

    pub fn insert(&mut self, reg: Reg) {
        if !self.contains(reg) {
            self.members.push(reg);
            self.places[reg.index()] = self.members.len() as u32;
        }
    }

    pub fn remove(&mut self, reg: Reg) {
        let place = std::mem::take(&mut self.places[reg.index()]);
        if place != 0 {
            self.members.swap_remove(place as usize - 1);
            if let Some(moved) = self.members.get(place as usize - 1) {
                self.places[moved.index()] = place;
            }
        }
    }

    /// Becomes what is live after a block's last instruction.
    pub fn start_after(&mut self, code: &Code, block: BlockId) {
        self.start_after_exit(code, code.exit(block));
    }

    fn start_after_exit(&mut self, code: &Code, exit: &Inst) {
        for reg in self.members.drain(..) {
            self.places[reg.index()] = 0;
        }
        exit.successors(|next| {
            let next = code.block(next);
            next.live_in.iter().for_each(|&reg| self.insert(reg));
            next.params.iter().for_each(|&reg| self.remove(reg));
        });
        code.duty.pinned().iter().for_each(|&reg| self.insert(reg));
    }

    /// Goes from what is live after `inst` to what is live before it.
    pub fn step_back(&mut self, inst: &Inst) {
        inst.operands(|operand| {
            if let Operand::Reg(reg) = operand {
                self.insert(reg);
            }
        });
        inst.results(|reg| self.remove(reg));
    }
}

impl Code {
    /// The registers that are live just before instruction `pc`.
    pub fn live_before(&self, pc: usize) -> LiveSet {
        let rest = &self.insts[pc..];
        let rest = &rest[..=rest
            .iter()
            .position(Inst::leaves)
            .expect("a block has an exit")];
        let mut live = LiveSet::new(self);
        live.start_after_exit(self, &rest[rest.len() - 1]);
        rest.iter().rev().for_each(|inst| live.step_back(inst));
        live
    }

    /// Fills in each block's `live_in`, by walking back from each use of a register to where
    /// it is written. That takes time in proportion to the result, however loops nest.
    pub(crate) fn find_liveness(&mut self, allowance: &mut Allowance) -> Result<(), TooWide> {
        let mut predecessors = vec![SmallVec::<[BlockId; 4]>::new(); self.blocks.len()];
        // For each block, the lowest index of a register that its instructions write.
        let mut first_written = vec![usize::MAX; self.blocks.len()];
        let mut uses = Vec::with_capacity(self.insts.len());
        for id in self.postorder(BlockId::ENTRY, |_| false) {
            (self.exit(id)).successors(|next| predecessors[next.index()].push(id));
            let first = &mut first_written[id.index()];
            for inst in &self.insts[self.block(id).range.clone()] {
                inst.results(|reg| *first = reg.index().min(*first));
                inst.operands(|operand| {
                    let outer = operand.as_reg().filter(|reg| reg.index() < *first);
                    uses.extend(outer.map(|reg| (reg, id)));
                });
            }
            uses.extend(self.duty.pinned().iter().map(|&reg| (reg, id)));
        }
        // Taking the registers in order leaves each list sorted.
        uses.sort_unstable_by_key(|&(reg, _)| reg);
        let mut pending = Vec::new();
        for (reg, user) in uses {
            pending.push(user);
            while let Some(id) = pending.pop() {
                let block = &mut self.blocks[id.index()];
                if reg.index() >= first_written[id.index()] || block.live_in.last() == Some(&reg) {
                    continue;
                }
                block.live_in.push(reg);
                allowance.spend(1)?;
                if block.params.binary_search(&reg).is_err() {
                    pending.extend(&predecessors[id.index()]);
                }
            }
        }
        Ok(())
    }
}
