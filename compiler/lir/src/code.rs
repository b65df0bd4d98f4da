//! The instructions of LIR.
//!
//! Invariants:
//! - Each block ends with its one instruction that [leaves](Inst::leaves) it.
//! - Only a join block has parameters or more than one predecessor.
//! - On any path, a register is written once before it is read. Sibling branches
//!   reuse numbers, which keeps an interpreted frame small.
//! - A block writes only registers with higher numbers than any that it takes in.
//! - The registers that a code's [`Duty`] pins are live throughout.

use crate::abi::Event;
use crate::{LoopOrigin, Low, Origin, Probe};
use lazyvm_fleet::{Pos, Prim, Rep};
use lazyvm_gc::{Cell, Header, Value};
use smallvec::SmallVec;
use std::sync::Arc;

/// A register: an index and a representation.
pub type Reg = lazyvm_fleet::Var;

/// The first parameter of every function and thunk.
pub const CLOSURE: Reg = Reg::new(0, Rep::Val);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Reg(Reg),
    /// A number, or a value that is no pointer.
    Bits(u64, Rep),
    /// A value that points to a static object, as an offset in the area.
    Static(u32),
    /// Fills the place of a closure that the callee does not read.
    Absent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(pub u32);

/// What a frame owes besides its result. Code with a duty makes a tail call only to a cell that
/// takes the duty over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    None,
    /// It is a thunk, and its `Return`, or an exception, updates [`CLOSURE`].
    Update,
    /// An exception stops here. [`CLOSURE`] is the handler, and the next register the mask.
    Catch,
}

impl Duty {
    /// The registers that unwinding reads.
    pub fn pinned(self) -> &'static [Reg] {
        const BOTH: [Reg; 2] = [CLOSURE, Reg::new(1, Rep::I64)];
        match self {
            Duty::None => &[],
            Duty::Update => &BOTH[..1],
            Duty::Catch => &BOTH,
        }
    }
}

/// A function or thunk.
#[derive(Debug)]
pub struct Code {
    /// The global that it is part of.
    pub name: Arc<str>,
    pub cell: Cell,
    pub origin: Origin,
    pub params: Box<[Reg]>,
    pub duty: Duty,
    /// One more than the largest index of a register.
    pub reg_count: usize,
    /// How many blocks have a cell.
    pub loop_count: usize,
    pub insts: Vec<Inst>,
    /// The source position of each instruction.
    pub positions: Vec<Pos>,
    /// Starts with [`BlockId::ENTRY`].
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    /// Its instructions.
    pub range: std::ops::Range<usize>,
    pub params: Box<[Reg]>,
    pub is_join: bool,
    /// A jump may lead back to it.
    pub is_loop: bool,
    /// For a loop: below tier 2, a jump here is a tail call of this cell with
    /// `live_in` as the arguments. So a running loop changes tier as any function does.
    pub cell: Option<Cell>,
    /// For a loop that has a cell.
    pub origin: Option<Box<LoopOrigin>>,
    /// Sorted. It includes the parameters that are used.
    pub live_in: Vec<Reg>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Known(Cell),
    /// The first argument, which is checked to be a function of the right arity.
    /// If it is not, the call goes to [`crate::abi::cell::apply`].
    Unknown,
}

#[derive(Clone, Debug)]
pub struct NewObject {
    pub dst: Reg,
    pub header: Header,
    /// They may be objects of the same group.
    pub fields: Box<[Operand]>,
}

/// What an arm of a `Case` matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pattern {
    /// Exactly this word.
    Bits(i64),
    /// An object whose header has these low bits.
    Object(u32),
    /// Any thunk. Only optimised code has this.
    Thunk,
    /// Any small integer. Only optimised code has this, and then the default takes all else.
    Small,
}

pub type Regs = SmallVec<[Reg; 2]>;

#[derive(Clone, Debug)]
pub enum Inst {
    /// Copies a constant into a register.
    Move { dst: Reg, src: Operand },
    /// Reads a field or a captured variable, at an offset from the tagged pointer.
    Load {
        dst: Reg,
        object: Reg,
        offset_bytes: i32,
    },
    /// Marks [`CLOSURE`] as under evaluation.
    Blackhole,
    /// Evaluates.
    Eval { dst: Reg, src: Operand },
    /// Builds objects, with one check of the nursery.
    Alloc {
        objects: Box<[NewObject]>,
        size_words: usize,
    },
    /// Calls. The first argument is the closure.
    Call {
        dsts: Regs,
        callee: Callee,
        args: Box<[Operand]>,
    },
    /// Runs a primitive.
    Prim {
        dsts: Regs,
        prim: Prim,
        args: Box<[Operand]>,
    },
    /// Reads the arity of a function, and faults on anything else.
    Arity { dst: Reg, function: Reg },
    /// Adds one to a count.
    Count(Event),
    /// Uses a unit of fuel, and stops the program if there is none.
    Burn,
    /// Works for the heap profiler.
    Probe(Probe),
    /// Is only in optimised code.
    Low(Low),

    /// Returns, after the update if the code has one.
    Return(Box<[Operand]>),
    /// Calls in place of returning.
    TailCall {
        callee: Callee,
        args: Box<[Operand]>,
    },
    /// Evaluates in place of returning.
    TailEval(Operand),
    /// Assigns a join block's parameters, all at once, and goes there.
    Jump {
        target: BlockId,
        args: Box<[Operand]>,
    },
    /// Goes to the arm that matches. Otherwise it faults if `value` is a thunk, or if
    /// there is no default. The arms are sorted.
    Case {
        value: Reg,
        arms: Box<[(Pattern, BlockId)]>,
        default: Option<BlockId>,
    },
    /// Raises an exception.
    Raise(Operand),
    /// Stops the program.
    Fault,
}

impl BlockId {
    pub const ENTRY: BlockId = BlockId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Operand {
    pub fn value(value: Value) -> Operand {
        Operand::Bits(value.0, Rep::Val)
    }

    #[inline]
    pub fn rep(self) -> Rep {
        match self {
            Operand::Reg(reg) => reg.rep(),
            Operand::Bits(_, rep) => rep,
            Operand::Static(_) | Operand::Absent => Rep::Val,
        }
    }

    pub fn as_reg(self) -> Option<Reg> {
        match self {
            Operand::Reg(reg) => Some(reg),
            _ => None,
        }
    }
}

impl NewObject {
    pub fn size_words(&self) -> usize {
        1 + self.fields.len()
    }
}

impl Inst {
    pub fn alloc(objects: Vec<NewObject>) -> Inst {
        Inst::Alloc {
            size_words: objects.iter().map(NewObject::size_words).sum(),
            objects: objects.into(),
        }
    }

    pub fn leaves(&self) -> bool {
        use Inst::*;
        matches!(
            self,
            Return(_)
                | TailCall { .. }
                | TailEval(_)
                | Jump { .. }
                | Case { .. }
                | Raise(_)
                | Fault
        )
    }

    /// Whether it is a case on this register that lets it be a thunk.
    pub fn asks_for_tag(&self, reg: Reg) -> bool {
        matches!(self, Inst::Case { value, arms, .. }
            if *value == reg && arms.last().is_some_and(|arm| arm.0 >= Pattern::Thunk))
    }

    /// Visits what it reads. For `Alloc`, that may include what it also writes.
    pub fn operands(&self, mut f: impl FnMut(Operand)) {
        use Inst::*;
        match self {
            Move { src, .. } | Eval { src, .. } | TailEval(src) | Raise(src) => f(*src),
            Load { object: reg, .. } | Arity { function: reg, .. } | Case { value: reg, .. } => {
                f(Operand::Reg(*reg))
            }
            Blackhole => f(Operand::Reg(CLOSURE)),
            Alloc { objects, .. } => objects.iter().flat_map(|o| &o.fields).copied().for_each(f),
            Call { args, .. }
            | Prim { args, .. }
            | Return(args)
            | TailCall { args, .. }
            | Jump { args, .. } => args.iter().copied().for_each(f),
            Probe(probe) => probe.operands(f),
            Low(low) => low.operands(f),
            Count(_) | Burn | Fault => {}
        }
    }

    /// Visits the registers that it writes.
    pub fn results(&self, mut f: impl FnMut(Reg)) {
        use Inst::*;
        match self {
            Move { dst, .. } | Load { dst, .. } | Eval { dst, .. } | Arity { dst, .. } => f(*dst),
            Probe(crate::Probe::GetSite(dst)) => f(*dst),
            Low(low) => low.result().into_iter().for_each(f),
            Alloc { objects, .. } => objects.iter().for_each(|object| f(object.dst)),
            Call { dsts, .. } | Prim { dsts, .. } => dsts.iter().copied().for_each(f),
            _ => {}
        }
    }

    pub fn successors(&self, mut f: impl FnMut(BlockId)) {
        match self {
            Inst::Jump { target, .. } => f(*target),
            Inst::Case { arms, default, .. } => {
                arms.iter().map(|arm| arm.1).chain(*default).for_each(f)
            }
            _ => {}
        }
    }

    /// Visits the code that it calls or builds closures of.
    pub fn cells(&self, mut f: impl FnMut(Cell)) {
        match self {
            Inst::Call {
                callee: Callee::Known(cell),
                ..
            }
            | Inst::TailCall {
                callee: Callee::Known(cell),
                ..
            } => f(*cell),
            Inst::Alloc { objects, .. } => {
                let unstamped = objects
                    .iter()
                    .filter(|object| object.header.stamp().is_none());
                unstamped.for_each(|object| f(object.header.cell()))
            }
            _ => {}
        }
    }
}

impl Code {
    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }

    /// The instruction that leaves a block.
    pub fn exit(&self, id: BlockId) -> &Inst {
        &self.insts[self.block(id).range.end - 1]
    }

    /// What a call that enters at this block passes.
    pub fn params_at(&self, entry: BlockId) -> &[Reg] {
        if entry == BlockId::ENTRY {
            &self.params
        } else {
            &self.block(entry).live_in
        }
    }

    /// Whether a call that enters at this block starts the evaluation of a thunk.
    pub fn starts_thunk(&self, entry: BlockId) -> bool {
        let is_blackhole = |inst: &Inst| matches!(inst, Inst::Blackhole);
        entry == BlockId::ENTRY && self.params.len() == 1 && self.insts.iter().any(is_blackhole)
    }

    /// The cell of calls that enter at this block.
    pub fn cell_at(&self, entry: BlockId) -> Cell {
        self.block(entry).cell.unwrap_or(self.cell)
    }

    /// Whether nothing but this thunk's update is left after instruction `pc`.
    pub fn only_updates_after(&self, pc: usize) -> bool {
        let mut result = None;
        self.insts[pc].results(|reg| result = Some(Operand::Reg(reg)));
        let next = self.insts[pc + 1..].iter().find(|inst| {
            !matches!(
                inst,
                Inst::Count(_)
                    | Inst::Prim {
                        prim: Prim::AssertEvaluated,
                        ..
                    }
            )
        });
        self.duty == Duty::Update
            && matches!(self.insts[pc], Inst::Eval { .. } | Inst::Call { .. })
            && matches!(next, Some(Inst::Return(values)) if Some(values[0]) == result)
    }

    /// Whether instruction `pc` is a `sys.keep_trace` that a `Raise` follows at once.
    pub fn raises_again_at(&self, pc: usize) -> bool {
        matches!(
            self.insts[pc..],
            [
                Inst::Prim {
                    prim: Prim::SysKeepTrace,
                    ..
                },
                Inst::Raise(_),
                ..
            ]
        )
    }

    /// The blocks that `entry` reaches without entering one that `stops`. Each comes
    /// after all that it leads to, except along a back edge.
    pub fn postorder(&self, entry: BlockId, stops: impl Fn(&Block) -> bool) -> Vec<BlockId> {
        postorder(self.blocks.len(), entry, |id, visit| {
            self.exit(id).successors(|next| {
                if !stops(self.block(next)) {
                    visit(next);
                }
            })
        })
    }
}

pub(crate) fn postorder(
    block_count: usize,
    entry: BlockId,
    successors: impl Fn(BlockId, &mut dyn FnMut(BlockId)),
) -> Vec<BlockId> {
    let mut seen = vec![false; block_count];
    let mut order = Vec::with_capacity(block_count);
    let mut stack = vec![(entry, false)];
    while let Some((id, finished)) = stack.pop() {
        if finished {
            order.push(id);
        } else if !std::mem::replace(&mut seen[id.index()], true) {
            stack.push((id, true));
            successors(id, &mut |next| stack.push((next, false)));
        }
    }
    order
}
