//! Reads a code's profile, and chooses the loops that are to have several copies.

use super::Profiled;
use crate::{BlockId, CLOSURE, Callee, Code, Duty, Inst, Operand, Reg};
use lazyvm_fleet::{Kind, Pass, PassSet, Prim, Rep};
use lazyvm_gc::Cell;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// In instructions.
const LARGEST_COPIED_LOOP: usize = 160;
const LARGEST_CALLEE: usize = 120;
/// How often a loop must turn, each time that it is entered, to be worth peeling.
const LEAST_TURNS: f32 = 4.0;
/// What a loop is taken to do when there is no profile.
const GUESSED_TURNS: f32 = 20.0;

#[derive(Default)]
pub struct Loop {
    /// How often its header runs each time that it is entered.
    pub turns: f32,
    pub is_peeled: bool,
    /// What is live at its header, and goes into arithmetic whose result is narrowed.
    pub singles: Vec<Reg>,
}

pub struct Plan<'a> {
    pub subject: Profiled<'a>,
    /// For each block, its place in an order that has it after its forward predecessors.
    pub rank: Vec<u32>,
    /// By header. The entry is one if the code's tail calls of itself become jumps.
    pub loops: FxHashMap<BlockId, Loop>,
    /// For each block, the header of the loop that it is copied with.
    pub owner: Vec<Option<BlockId>>,
    /// For each block, its size with that of the arms below it.
    pub tree_sizes: Vec<usize>,
}

/// The functions that [`super::optimise`] would write in line, if it were given them.
pub fn wanted_callees(subject: Profiled) -> Vec<Cell> {
    let code = subject.code;
    let is_hot = |id| 4.0 * subject.count(id) >= subject.count(BlockId::ENTRY);
    let blocks = code.blocks.iter().zip((0..).map(BlockId));
    let pcs = blocks
        .filter(|it| is_hot(it.1))
        .flat_map(|it| it.0.range.clone());
    let mut cells = Vec::from_iter(pcs.filter_map(|pc| final_call(code, pc).map(|call| call.0)));
    cells.dedup();
    cells
}

/// The callee and arguments of a thunk's known call, if at most its update follows.
pub fn final_call(code: &Code, pc: usize) -> Option<(Cell, &[Operand])> {
    let (callee, args) = match &code.insts[pc] {
        Inst::Call { dsts, callee, args } if code.only_updates_after(pc) => {
            let mut needs_more = false;
            for inst in code.insts[pc + 1..].iter().take_while(|it| !it.leaves()) {
                inst.operands(|operand| needs_more |= operand != Operand::Reg(dsts[0]));
            }
            (!needs_more).then_some((callee, args))?
        }
        Inst::TailCall { callee, args } if code.starts_thunk(BlockId::ENTRY) => (callee, args),
        _ => return None,
    };
    match *callee {
        Callee::Known(cell) if cell >= crate::abi::cell::FIRST_FREE => Some((cell, args)),
        _ => None,
    }
}

impl Profiled<'_> {
    /// How often a block has run.
    pub(super) fn count(self, id: BlockId) -> f32 {
        self.profile.map_or(1.0, |profile| profile.block(id) as f32)
    }

    pub(super) fn fits_in_line(self) -> bool {
        self.code.duty == Duty::None && self.code.insts.len() <= LARGEST_CALLEE
    }
}

/// The arguments, if an instruction is a tail call of its own code with the same closure.
pub fn self_call<'i>(code: &Code, inst: &'i Inst) -> Option<&'i [Operand]> {
    match inst {
        Inst::TailCall { callee, args } if *callee == Callee::Known(code.cell) => {
            let is_unread = || !code.blocks[0].live_in.contains(&CLOSURE);
            (args[0] == Operand::Reg(CLOSURE) || is_unread()).then_some(args)
        }
        _ => None,
    }
}

/// What a jump, or a call of the entry, gives a register that is live at its target.
pub fn passed(code: &Code, target: BlockId, args: &[Operand], reg: Reg) -> Operand {
    let params = match target {
        BlockId::ENTRY => &code.params,
        _ => &code.block(target).params,
    };
    (params.binary_search(&reg)).map_or(Operand::Reg(reg), |index| args[index])
}

/// Where a block's exit goes round a loop to, if it is one, and with what.
fn jump_of(code: &Code, id: BlockId) -> Option<(BlockId, &[Operand])> {
    match code.exit(id) {
        Inst::Jump { target, args } => Some((*target, args)),
        other => self_call(code, other).map(|args| (BlockId::ENTRY, args)),
    }
}

impl<'a> Plan<'a> {
    pub fn new(subject: Profiled<'a>, entry: BlockId, passes: PassSet) -> Plan<'a> {
        let (code, count) = (subject.code, subject.code.blocks.len());
        let order = code.postorder(BlockId::ENTRY, |_| false);
        let mut plan = Plan {
            subject,
            rank: vec![0; count],
            loops: FxHashMap::default(),
            owner: vec![None; count],
            tree_sizes: vec![0; count],
        };
        (order.iter().rev().zip(0..)).for_each(|(id, rank)| plan.rank[id.index()] = rank);
        let mut back_edges = FxHashMap::<BlockId, Vec<BlockId>>::default();
        for &id in &order {
            let mut size = code.block(id).range.len();
            match jump_of(code, id) {
                Some((target, _)) if plan.rank[target.index()] <= plan.rank[id.index()] => {
                    back_edges.entry(target).or_default().push(id)
                }
                Some(_) => {}
                None => (code.exit(id)).successors(|arm| size += plan.tree_sizes[arm.index()]),
            }
            plan.tree_sizes[id.index()] = size;
        }
        if back_edges.is_empty() {
            return plan;
        }
        let mut predecessors = vec![SmallVec::<[BlockId; 2]>::new(); count];
        for &id in &order {
            (code.exit(id)).successors(|next| predecessors[next.index()].push(id));
        }
        for (&header, edges) in &back_edges {
            let rounds = subject.count(header);
            let again: f32 = edges.iter().map(|&id| subject.count(id)).sum();
            let turns = match subject.profile {
                // Code that is entered at a running loop has yet to reach the loops after that.
                Some(_) if rounds > 0.0 || entry == BlockId::ENTRY => {
                    (rounds / (rounds - again).max(1.0)).max(1.0)
                }
                _ => GUESSED_TURNS,
            };
            let mut found = Loop {
                turns,
                ..Loop::default()
            };
            let hot = edges
                .iter()
                .copied()
                .filter(|&id| 16.0 * subject.count(id) >= again);
            if let Some(body) = plan.body(header, hot, &predecessors) {
                found.is_peeled = turns >= LEAST_TURNS
                    && passes.has(Pass::Hoisting)
                    && plan.has_invariants(header, &body);
                // Even one round makes up for most of the tests on the way in.
                if passes.has(Pass::SinglePrecision) {
                    found.singles = narrowed_operands(code, header, &body);
                }
                if found.is_copied() && (header != BlockId::ENTRY || entry == header) {
                    (body.iter()).for_each(|id| plan.owner[id.index()] = Some(header));
                }
            }
            // Otherwise a call of itself is as good as a jump, and keeps no frame.
            if header != BlockId::ENTRY || plan.owner[0].is_some() {
                plan.loops.insert(header, found);
            }
        }
        plan
    }

    /// The blocks on the way from a header to these back edges, unless they are many or hold a loop.
    fn body(
        &self,
        header: BlockId,
        edges: impl Iterator<Item = BlockId>,
        predecessors: &[SmallVec<[BlockId; 2]>],
    ) -> Option<Vec<BlockId>> {
        let code = self.subject.code;
        let (mut body, mut pending) = (vec![header], Vec::from_iter(edges));
        let mut size = code.block(header).range.len();
        while let Some(id) = pending.pop().filter(|_| size <= LARGEST_COPIED_LOOP) {
            if body.contains(&id) {
                continue;
            }
            if code.block(id).is_loop || self.rank[id.index()] < self.rank[header.index()] {
                return None;
            }
            size += code.block(id).range.len();
            body.push(id);
            pending.extend(&predecessors[id.index()]);
        }
        (size <= LARGEST_COPIED_LOOP).then_some(body)
    }

    /// Whether most rounds load from, check or compute with something that no round changes.
    fn has_invariants(&self, header: BlockId, body: &[BlockId]) -> bool {
        let (subject, code) = (self.subject, self.subject.code);
        let jumps = || body.iter().filter_map(|&id| jump_of(code, id));
        let is_kept = |reg| {
            let mut again = jumps().filter(|jump| jump.0 == header);
            again.all(|(_, args)| passed(code, header, args, reg) == Operand::Reg(reg))
        };
        let is_invariant = |operand: &Operand| match *operand {
            Operand::Reg(reg) => code.block(header).live_in.contains(&reg) && is_kept(reg),
            _ => true,
        };
        let hot = body
            .iter()
            .filter(|&&id| 2.0 * subject.count(id) >= subject.count(header));
        let mut insts = hot.flat_map(|&id| &code.insts[code.block(id).range.clone()]);
        insts.any(|inst| match inst {
            Inst::Load { object: reg, .. } | Inst::Case { value: reg, .. } => {
                is_invariant(&Operand::Reg(*reg))
            }
            Inst::Eval { src, .. } => src.as_reg().is_some() && is_invariant(src),
            Inst::Prim { prim, args, .. } => match prim.params().first() {
                Some(Kind::Bytes | Kind::Array | Kind::Ref) => is_invariant(&args[0]),
                _ if matches!(prim, Prim::IntUnbox | Prim::FloatUnbox) || prim.is_scalar() => {
                    args.iter().all(is_invariant)
                }
                _ => false,
            },
            _ => false,
        })
    }
}

impl Loop {
    fn is_copied(&self) -> bool {
        self.is_peeled || !self.singles.is_empty()
    }
}

fn narrowed_operands(code: &Code, header: BlockId, body: &[BlockId]) -> Vec<Reg> {
    let mut found = Vec::new();
    for &id in body {
        for pair in code.insts[code.block(id).range.clone()].windows(2) {
            if let [
                Inst::Prim { dsts, prim, args },
                Inst::Prim {
                    prim: Prim::FloatNarrow,
                    args: narrowed,
                    ..
                },
            ] = pair
                && super::singles::rounds_alike(*prim)
                && narrowed[0] == Operand::Reg(dsts[0])
            {
                let regs = args.iter().filter_map(|arg| arg.as_reg());
                let is_outer = |reg: &Reg| code.block(header).live_in.contains(reg);
                found.extend(regs.filter(|reg| reg.rep() == Rep::F64 && is_outer(reg)));
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}
