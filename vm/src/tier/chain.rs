//! Ends the chains of thunks that a lower tier began.
//!
//! Note [Ending chains]
//! Optimised code computes `n + 1` eagerly only if `n` is already evaluated. If tier 1 left `n` as a
//! thunk, each round adds another, and the chain grows for ever. So when optimised code gets hot,
//! the thunks near its arguments are *tried*: run on the side, with objects that are not in the
//! heap, and given up at anything that could fail, take long or be seen. One that yields a number is
//! updated. No blackhole is entered. A long chain may turn out to have a first link that must be given
//! up, so the steps that are wasted in that way are bounded by what the guest has allocated.

use crate::base::Live;
use crate::code::Source;
use crate::exec::{Mutator, quick_prim};
use lazyvm_fleet::{Prim, Rep};
use lazyvm_gc::{Cell, Header, Object, Shape, Value};
use lazyvm_lir::{BlockId, Callee, Code, Inst, Operand, Pattern};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::VecDeque;
use std::sync::Arc;

/// How many values are looked at, from the arguments outward.
const NEARBY: usize = 32;
/// How many thunks are tried in all. The guest gives way to the optimiser before a chain is so long.
const LINKS: usize = 1 << 21;
/// One attempt runs at most so many instructions, and nests so deep.
const STEPS: u32 = 4000;
const DEPTH: u32 = 24;
/// No chain is tried once the wasted steps pass this, and one for so many bytes of allocation.
const WASTE_STEPS: u64 = 50_000;
const BYTES_PER_WASTED_STEP: u64 = 512;

/// A word, or an object that is not in the heap.
#[derive(Clone, Copy, PartialEq)]
enum Item {
    Word(u64),
    Fresh(usize),
}

type Items = SmallVec<[Item; 8]>;

enum Halt {
    GaveUp,
    /// It nested too deep, inside this thunk of the heap.
    Needs(Value),
}

use Halt::GaveUp;

struct Trial<'m> {
    mutator: &'m mut Mutator,
    /// The thunk that is about to be entered, if any is.
    entered: Value,
    fresh: Vec<(Header, Items)>,
    /// The bits of the floats that thunks of the heap came to. Boxing them all could fill the nursery.
    floats: FxHashMap<u64, u64>,
    steps_left: u32,
    links_left: usize,
}

/// `wasted_steps` is a running total for the instance.
///
/// # Safety
/// `values` must be the live `val`s of a call that has not begun. If it enters a thunk, that is
/// `entered`. The layout must not be locked.
pub unsafe fn end_chains(
    mutator: &mut Mutator,
    values: Vec<Value>,
    entered: Value,
    wasted_steps: &mut u64,
) {
    let most_waste = WASTE_STEPS + mutator.heap.stats().allocated_bytes / BYTES_PER_WASTED_STEP;
    let mut trial = Trial {
        mutator,
        entered,
        fresh: Vec::new(),
        floats: FxHashMap::default(),
        steps_left: STEPS,
        links_left: LINKS,
    };
    let mut nearby = VecDeque::from(values);
    for _ in 0..NEARBY {
        let Some(value) = nearby.pop_front().filter(|_| *wasted_steps < most_waste) else {
            return;
        };
        // What has used up its steps is no chain, and what lies near it is likely to do the same.
        *wasted_steps += trial.end(value);
        if trial.steps_left == 0 {
            return;
        }
        // SAFETY: the value is live, and so is all that it holds. Nothing collects.
        unsafe {
            if let Some(object) = Live::new(value).peek().value().as_pointer()
                && object.header().shape() != Shape::Array
            {
                let (first, count) = object.value_slots();
                nearby.extend(std::slice::from_raw_parts(first, count.min(NEARBY)));
            }
        }
    }
}

/// A thunk with the same code that a live thunk has captured.
fn like_operand(thunk: Value) -> Option<Value> {
    // SAFETY: the thunk is live, and so is all that it holds.
    unsafe {
        let object = thunk
            .as_thunk()
            .filter(|it| it.header().cell() > Cell::BLACKHOLE)?;
        let (first, count) = object.value_slots();
        let is_alike = |it: &Value| {
            it.as_thunk()
                .is_some_and(|it| it.header().cell() == object.header().cell())
        };
        std::slice::from_raw_parts(first, count)
            .iter()
            .copied()
            .find(|it| *it != thunk && is_alike(it))
    }
}

impl Trial<'_> {
    /// Yields the steps that it wasted on going down a chain that it could not end.
    fn end(&mut self, last: Value) -> u64 {
        // Links are mostly of one code, and finding them by that is quicker than by trying each.
        let links =
            std::iter::successors(last.as_thunk().map(|_| last), |&link| like_operand(link));
        let mut chain = Vec::from_iter(links.take(self.links_left + 1));
        let mut descent = chain.len().saturating_sub(1) as u64;
        while let Some(&link) = chain.last() {
            // So a cycle is given up too.
            if chain.len() > self.links_left {
                self.links_left = 0;
                return descent;
            }
            self.steps_left = STEPS;
            self.fresh.clear();
            self.links_left -= 1;
            match self.force(Item::Word(link.0), 0) {
                Err(Halt::Needs(next)) if next != link => {
                    descent += u64::from(STEPS - self.steps_left);
                    chain.push(next)
                }
                Ok(result) if self.is_number(result) => _ = chain.pop(),
                _ => return descent,
            }
        }
        if let Some(bits) = self.floats.remove(&last.0)
            && !self.mutator.heap.wants_collection()
        {
            let float = self.mutator.heap.new_object(Header::FLOAT, &[Value(bits)]);
            self.update(last, float.value());
        }
        0
    }

    fn is_number(&self, item: Item) -> bool {
        self.float(item).is_some()
            || matches!(item, Item::Word(word) if Value(word).as_pointer().is_none())
    }

    fn update(&mut self, thunk: Value, value: Value) {
        // SAFETY: the thunk is live and has not started, and the value is no thunk.
        unsafe {
            (self.mutator.heap).update(Object(thunk.0 as *mut u64), Cell::INDIRECTION, value)
        };
    }

    /// Of the object that a `val` points to.
    fn header(&self, item: Item) -> Option<Header> {
        match item {
            // SAFETY: the code holds only live values.
            Item::Word(word) => Value(word).as_pointer().map(|it| unsafe { it.header() }),
            Item::Fresh(index) => Some(self.fresh[index].0),
        }
    }

    /// A word of an object, at an offset from its tagged pointer.
    fn load(&self, object: Item, offset_bytes: i32) -> Item {
        match object {
            // SAFETY: a load follows a check of the header, or reads the code's own closure.
            Item::Word(word) => Item::Word(unsafe {
                *(word.wrapping_add_signed(offset_bytes.into()) as *const u64)
            }),
            Item::Fresh(index) => self.fresh[index].1[(offset_bytes as usize - 1) / 8],
        }
    }

    fn float(&self, item: Item) -> Option<u64> {
        self.header(item).filter(|it| it.is(Header::FLOAT))?;
        match self.load(item, 7) {
            Item::Word(bits) => Some(bits),
            Item::Fresh(_) => None,
        }
    }

    fn add(&mut self, header: Header, fields: Items) -> Item {
        self.fresh.push((header, fields));
        Item::Fresh(self.fresh.len() - 1)
    }

    fn is_thunk(&self, item: Item) -> bool {
        self.header(item).is_some_and(Header::is_thunk)
    }

    fn force(&mut self, item: Item, depth: u32) -> Result<Item, Halt> {
        let Some(cell) = self
            .header(item)
            .filter(|it| it.is_thunk())
            .map(Header::cell)
        else {
            return Ok(item);
        };
        let Item::Word(word) = item else {
            return self.call(cell, Items::from_slice(&[item]), depth + 1);
        };
        if cell == Cell::INDIRECTION {
            return Ok(self.load(item, 8));
        } else if let Some(&bits) = self.floats.get(&word) {
            return Ok(self.add(Header::FLOAT, Items::from_slice(&[Item::Word(bits)])));
        } else if Value(word) == self.entered {
            return Err(GaveUp);
        } else if depth > DEPTH / 2 {
            return Err(Halt::Needs(Value(word)));
        }
        let result = self.call(cell, Items::from_slice(&[item]), depth + 1)?;
        match (result, self.float(result)) {
            _ if self.is_thunk(result) => return Err(GaveUp),
            (_, Some(bits)) => _ = self.floats.insert(word, bits),
            (Item::Word(value), _) if self.is_number(result) => {
                self.update(Value(word), Value(value))
            }
            _ => {}
        }
        Ok(result)
    }

    fn code(&mut self, cell: Cell) -> Result<Arc<Code>, Halt> {
        let loader = &mut self.mutator.loader;
        if cell < lazyvm_lir::abi::cell::FIRST_FREE {
            return Err(GaveUp);
        } else if matches!(loader.entry(cell).source, Source::Missing) {
            loader.link(cell).map_err(|_| GaveUp)?;
        }
        match &loader.entry(cell).source {
            Source::Code(code, BlockId::ENTRY) => Ok(code.clone()),
            _ => Err(GaveUp),
        }
    }

    /// Runs code that has one result.
    fn call(&mut self, cell: Cell, args: Items, depth: u32) -> Result<Item, Halt> {
        let (code, area) = (self.code(cell)?, self.mutator.area);
        if depth > DEPTH || code.reg_count > STEPS as usize {
            return Err(GaveUp);
        }
        let (mut regs, mut pc) = (
            SmallVec::<[Item; 16]>::from_elem(Item::Word(0), code.reg_count),
            0,
        );
        (code.params.iter().zip(args)).for_each(|(reg, arg)| regs[reg.index()] = arg);
        loop {
            self.steps_left = self.steps_left.checked_sub(1).ok_or(GaveUp)?;
            let read = |regs: &[Item], operand: &Operand| match *operand {
                Operand::Reg(reg) => regs[reg.index()],
                Operand::Bits(bits, _) => Item::Word(bits),
                Operand::Static(offset) => Item::Word(area.static_value(offset).0),
                Operand::Absent => Item::Word(Value::UNIT.0),
            };
            let all = |regs: &[Item], args: &[Operand]| {
                Items::from_iter(args.iter().map(|it| read(regs, it)))
            };
            let inst = &code.insts[pc];
            pc += 1;
            match inst {
                Inst::Blackhole | Inst::Count(_) | Inst::Burn => {}
                Inst::Move { dst, src } => regs[dst.index()] = read(&regs, src),
                Inst::Load {
                    dst,
                    object,
                    offset_bytes,
                } => regs[dst.index()] = self.load(regs[object.index()], *offset_bytes),
                Inst::Eval { dst, src } => {
                    regs[dst.index()] = self.force(read(&regs, src), depth)?
                }
                Inst::Alloc { objects, .. } => {
                    for (object, index) in objects.iter().zip(self.fresh.len()..) {
                        regs[object.dst.index()] = Item::Fresh(index);
                    }
                    objects
                        .iter()
                        .for_each(|it| _ = self.add(it.header, all(&regs, &it.fields)));
                }
                Inst::Prim { dsts, prim, args } if dsts.len() <= 1 => {
                    let result = self.prim(*prim, &all(&regs, args)).ok_or(GaveUp)?;
                    dsts.iter().for_each(|dst| regs[dst.index()] = result);
                }
                Inst::Call { dsts, callee, args } if dsts.len() == 1 => {
                    regs[dsts[0].index()] = self.apply(*callee, all(&regs, args), depth)?
                }
                Inst::TailCall { callee, args } => {
                    return self.apply(*callee, all(&regs, args), depth);
                }
                Inst::TailEval(value) => return self.force(read(&regs, value), depth),
                Inst::Return(values) if values.len() == 1 => return Ok(read(&regs, &values[0])),
                Inst::Jump { target, args } => {
                    let (block, values) = (code.block(*target), all(&regs, args));
                    (block.params.iter().zip(values)).for_each(|(reg, it)| regs[reg.index()] = it);
                    pc = block.range.start;
                }
                Inst::Case {
                    value,
                    arms,
                    default,
                } => {
                    let (item, is_val) = (regs[value.index()], value.rep() == Rep::Val);
                    let pattern = match (is_val.then(|| self.header(item)).flatten(), item) {
                        (Some(header), _) if !header.is_thunk() => Pattern::Object(header.0 as u32),
                        (None, Item::Word(word)) => Pattern::Bits(word as i64),
                        _ => return Err(GaveUp),
                    };
                    let arm = arms.binary_search_by_key(&pattern, |arm| arm.0).ok();
                    let target = arm.map(|index| arms[index].1).or(*default).ok_or(GaveUp)?;
                    pc = code.block(target).range.start;
                }
                _ => return Err(GaveUp),
            }
        }
    }

    fn apply(&mut self, callee: Callee, args: Items, depth: u32) -> Result<Item, Halt> {
        let fits =
            |it: &Header| it.shape() == Shape::Function && usize::from(it.flag()) + 1 == args.len();
        let cell = match callee {
            Callee::Known(cell) => cell,
            Callee::Unknown => self.header(args[0]).filter(fits).ok_or(GaveUp)?.cell(),
        };
        self.call(cell, args, depth + 1)
    }

    /// None unless it is simple arithmetic or a test, and succeeds.
    fn prim(&self, prim: Prim, args: &[Item]) -> Option<Item> {
        let word = |index: usize| match args.get(index) {
            Some(Item::Word(word)) => Some(*word),
            Some(Item::Fresh(_)) => None,
            None => Some(0),
        };
        let small = |index| Value(word(index)?).as_small();
        let result = match prim {
            Prim::ValuePeek => return Some(args[0]),
            Prim::AssertEvaluated => return (!self.is_thunk(args[0])).then_some(args[0]),
            Prim::FloatUnbox => Value(self.float(args[0])?),
            Prim::ValueIsEvaluated => Value::bool(!self.is_thunk(args[0])),
            Prim::ValueIsFloat => Value::bool(self.float(args[0]).is_some()),
            Prim::ValueIsSmall => Value::bool(small(0).is_some()),
            Prim::IntegerAdd => Value::small(small(0)? + small(1)?)?,
            Prim::IntegerSub => Value::small(small(0)? - small(1)?)?,
            Prim::IntegerMul => Value::small(small(0)?.checked_mul(small(1)?)?)?,
            Prim::IntegerEq => Value::bool(small(0)? == small(1)?),
            Prim::IntegerNe => Value::bool(small(0)? != small(1)?),
            Prim::IntegerLt => Value::bool(small(0)? < small(1)?),
            Prim::IntegerLe => Value::bool(small(0)? <= small(1)?),
            _ => Value(quick_prim(prim, [word(0)?, word(1)?])?),
        };
        Some(Item::Word(result.0))
    }
}
