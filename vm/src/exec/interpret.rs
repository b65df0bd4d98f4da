//! Tier 0: runs LIR, with its frames on the guest's stack.
//!
//! It never recurses. To call, return or wait it hands a [`Step`] to the
//! machine's loop, which may go on in any tier. While a frame runs, the stack
//! pointer is at that frame, so the runtime can always walk the stack.

use super::frame::Resume;
use super::{INTERPRETED_HEAD_WORDS, Mutator, Step};
use crate::base::{Area, Live, Stop};
use lazyvm_fleet::{Kind, Prim};
use lazyvm_gc::{Cell, Header, Object, Shape, Value};
use lazyvm_lir::abi::{Place, Places, cell};
use lazyvm_lir::{BlockId, CLOSURE, Callee, Code, Duty, Inst, Operand, Pattern, Probe, Reg};
use smallvec::SmallVec;

/// The running frame.
///
/// Its methods are sound because lowering keeps each register's index below
/// `reg_count`, and writes each register before it reads it.
#[derive(Clone, Copy)]
struct Running<'c> {
    area: Area,
    code: &'c Code,
    address: usize,
}

impl Running<'_> {
    #[inline(always)]
    fn slot(self, reg: Reg) -> *mut u64 {
        debug_assert!(reg.index() < self.code.reg_count);
        (self.address as *mut u64).wrapping_add(INTERPRETED_HEAD_WORDS + reg.index())
    }

    #[inline(always)]
    fn get(self, reg: Reg) -> u64 {
        // SAFETY: see `Running`.
        unsafe { *self.slot(reg) }
    }

    #[inline(always)]
    fn set(self, reg: Reg, word: u64) {
        // SAFETY: see `Running`.
        unsafe { *self.slot(reg) = word }
    }

    #[inline(always)]
    fn read(self, operand: Operand) -> u64 {
        match operand {
            Operand::Reg(reg) => self.get(reg),
            Operand::Bits(bits, _) => bits,
            Operand::Static(offset) => self.area.static_value(offset).0,
            Operand::Absent => Value::UNIT.0,
        }
    }

    /// # Safety
    /// The operand must be a `val`, and the result must be used before the frame waits.
    #[inline(always)]
    unsafe fn live<'h>(self, operand: Operand) -> Live<'h> {
        // SAFETY: the caller's promise; a collection updates each register that is still to be read.
        unsafe { Live::new(Value(self.read(operand))) }
    }

    #[inline(always)]
    fn place(self, place: Place) -> *mut u64 {
        match place {
            Place::Word(index) => self.area.word_slot(index),
            Place::Float(index) => self.area.float_slot(index),
        }
    }

    #[inline(always)]
    fn pass(self, values: impl IntoIterator<Item = Operand>) {
        let mut places = Places::default();
        for value in values {
            let (place, word) = match value {
                Operand::Reg(reg) => (places.next(reg.rep()), self.get(reg)),
                Operand::Bits(bits, rep) => (places.next(rep), bits),
                _ => (places.next(lazyvm_fleet::Rep::Val), self.read(value)),
            };
            // SAFETY: a place is in the area's registers.
            unsafe { *self.place(place) = word };
        }
    }

    #[inline(always)]
    fn receive(self, regs: &[Reg]) {
        let mut places = Places::default();
        for &reg in regs {
            // SAFETY: a place is in the area's registers.
            self.set(reg, unsafe { *self.place(places.next(reg.rep())) });
        }
    }

    /// Leaves the frame on the stack while `step` runs.
    #[inline(always)]
    fn wait(self, resume: Resume, step: Step) -> Step {
        // SAFETY: this is the second word of the frame.
        unsafe { *(self.address as *mut Resume).add(1) = resume };
        step
    }

    /// Takes the frame off the stack before `step` runs.
    #[inline(always)]
    fn leave(self, step: Step) -> Step {
        self.area.set_sp(self.address + frame_bytes(self.code));
        step
    }

    #[cold]
    fn fault(self, pc: usize) -> Step {
        self.area.set_word(0, self.code.cell.0.into());
        self.area.set_word(1, pc as u64);
        Step::Call(cell::FAULT)
    }

    /// The cell that a call goes to, once its arguments are in place.
    #[inline(always)]
    fn callee(self, callee: Callee, count: usize) -> Cell {
        let Callee::Known(cell) = callee else {
            // SAFETY: the first argument of an unknown call is a value.
            let function = unsafe { Live::new(self.area.value(0)) }
                .header()
                .filter(|h| h.shape() == Shape::Function && usize::from(h.flag()) == count - 1);
            return function.map_or(cell::apply(count - 1), Header::cell);
        };
        cell
    }
}

fn frame_bytes(code: &Code) -> usize {
    8 * (INTERPRETED_HEAD_WORDS + code.reg_count)
}

impl Mutator {
    /// Starts to interpret a call of a cell that has code. None if the stack check fails.
    #[inline]
    pub fn interpret_call(&mut self, cell: Cell) -> Option<Step> {
        let (code, entry) = self.loader.code(cell);
        // SAFETY: code is not freed while a call of it runs.
        let code: &Code = unsafe { &*std::sync::Arc::as_ptr(code) };
        let fits = self.area.sp().saturating_sub(frame_bytes(code)) >= self.stack_limit();
        fits.then(|| self.enter(code, entry, false))
    }

    /// As [`Mutator::interpret_call`], once that check has failed. The new frame waits for a poll,
    /// unless it is a thunk's.
    pub fn interpret_after_check(&mut self, cell: Cell) -> Result<Step, Stop> {
        let (code, entry) = self.loader.code(cell);
        // SAFETY: code is not freed while a call of it runs.
        let code: &Code = unsafe { &*std::sync::Arc::as_ptr(code) };
        self.reserve_stack(frame_bytes(code))?;
        // A thunk must not wait before it is blackholed. Every loop has a function or a join point.
        Ok(self.enter(code, entry, !code.starts_thunk(entry)))
    }

    /// The stack must have room for the frame.
    #[inline(always)]
    fn enter(&mut self, code: &Code, entry: BlockId, waits: bool) -> Step {
        let frame = Running {
            area: self.area,
            code,
            address: self.area.sp() - frame_bytes(code),
        };
        self.area.set_sp(frame.address);
        // SAFETY: there is room for the frame, and this is its first word.
        unsafe { *(frame.address as *mut usize) = self.frames.returns.interpreter };
        frame.receive(code.params_at(entry));
        let pc = code.block(entry).range.start;
        if waits {
            return frame.wait(Resume::at(code.cell, pc), Step::Call(cell::POLL));
        }
        self.interpret(frame, pc)
    }

    /// Goes on with the interpreted frame at the top of the stack.
    #[inline]
    pub fn interpret_return(&mut self) -> Step {
        let address = self.area.sp();
        // SAFETY: the frame is interpreted.
        let resume = unsafe { *(address as *const Resume).add(1) };
        if resume.is_retry() {
            return self.retry(resume);
        }
        // SAFETY: the loader never frees or changes code.
        let code = unsafe { &*std::sync::Arc::as_ptr(self.loader.code(resume.cell()).0) };
        let frame = Running {
            area: self.area,
            code,
            address,
        };
        if !resume.takes_results() {
            return self.interpret(frame, resume.pc());
        }
        match &code.insts[resume.pc()] {
            Inst::Call { dsts, .. } => frame.receive(dsts),
            Inst::Eval { dst, .. } => frame.set(*dst, self.area.word(0)),
            Inst::Prim { dsts, .. } => dsts
                .iter()
                .enumerate()
                .for_each(|(index, &dst)| frame.set(dst, self.area.word(index))),
            other => unreachable!("{other:?} does not wait for results"),
        }
        self.interpret(frame, resume.pc() + 1)
    }

    fn interpret(&mut self, frame: Running, mut pc: usize) -> Step {
        let (code, area) = (frame.code, frame.area);
        loop {
            let (after, at) = (Resume::after(code.cell, pc), Resume::at(code.cell, pc));
            match &code.insts[pc] {
                Inst::Move { dst, src } => frame.set(*dst, frame.read(*src)),
                Inst::Load {
                    dst,
                    object,
                    offset_bytes,
                } => {
                    let address = frame
                        .get(*object)
                        .wrapping_add_signed((*offset_bytes).into());
                    // SAFETY: a load follows a check of the header, or reads the code's own closure.
                    frame.set(*dst, unsafe { *(address as *const u64) });
                }
                Inst::Blackhole => {
                    let thunk = Object(frame.get(CLOSURE) as *mut u64);
                    // SAFETY: the closure of a thunk's code is that thunk.
                    unsafe { thunk.set_header(thunk.header().with_cell(Cell::BLACKHOLE)) };
                }
                // SAFETY: only a `val` is evaluated.
                Inst::Eval { dst, src } => match unsafe { frame.live(*src) }.evaluated() {
                    Ok(value) => frame.set(*dst, value.value().0),
                    Err(cell) => {
                        area.set_word(0, frame.read(*src));
                        return frame.wait(after, Step::Call(cell));
                    }
                },
                Inst::Alloc {
                    objects,
                    size_words,
                } => {
                    let Some(first) = self.heap.try_bump(*size_words) else {
                        area.set_word(0, *size_words as u64);
                        return frame.wait(at, Step::Call(cell::COLLECT));
                    };
                    let mut next = first.0;
                    for object in objects {
                        frame.set(
                            object.dst,
                            next as u64 + u64::from(!object.header.is_thunk()),
                        );
                        next = next.wrapping_add(object.size_words());
                    }
                    let words = objects.iter().flat_map(|object| {
                        std::iter::once(object.header.0)
                            .chain(object.fields.iter().map(|&field| frame.read(field)))
                    });
                    // SAFETY: `size_words` counts exactly these words.
                    words
                        .enumerate()
                        .for_each(|(index, word)| unsafe { first.0.add(index).write(word) });
                }
                Inst::Call { callee, args, .. } => {
                    frame.pass(args.iter().copied());
                    return frame.wait(after, Step::Call(frame.callee(*callee, args.len())));
                }
                Inst::Prim { dsts, prim, args } => {
                    let operand = |index: usize| args.get(index).map_or(0, |&arg| frame.read(arg));
                    if let Some(result) = quick_prim(*prim, [operand(0), operand(1)]) {
                        dsts.iter().for_each(|&dst| frame.set(dst, result));
                    } else {
                        (0..args.len()).for_each(|index| area.set_word(index, operand(index)));
                        return frame.wait(after, Step::Call(cell::prim(*prim)));
                    }
                }
                // SAFETY: only a `val` is called.
                Inst::Arity { dst, function } => {
                    match unsafe { frame.live(Operand::Reg(*function)) }.header() {
                        Some(header) if header.shape() == Shape::Function => {
                            frame.set(*dst, header.flag().into())
                        }
                        _ => return frame.fault(pc),
                    }
                }
                // SAFETY: the counts are in the area's registers.
                Inst::Count(event) => unsafe { (*area.registers()).events[*event as usize] += 1 },
                Inst::Burn if area.fuel() <= 0 => {
                    return frame.wait(at, Step::Call(cell::OUT_OF_FUEL));
                }
                Inst::Burn => area.set_fuel(area.fuel() - 1),
                Inst::Probe(Probe::GetSite(dst)) => frame.set(*dst, area.site()),
                // SAFETY: lowering gives a probe only what Note [Probes] says.
                Inst::Probe(probe) => unsafe {
                    super::probe::run_probe(area, *probe, |it| frame.read(it))
                },
                Inst::Low(_) => unreachable!("optimised code is never interpreted"),
                Inst::Return(values) => {
                    frame.pass(values.iter().copied());
                    if code.duty == Duty::Update {
                        // SAFETY: the closure is a thunk, and lowering checks that the value is not.
                        unsafe {
                            self.heap.update(
                                Object(frame.get(CLOSURE) as *mut u64),
                                Cell::INDIRECTION,
                                area.value(0),
                            )
                        };
                    }
                    return frame.leave(Step::Return);
                }
                Inst::TailCall { callee, args } => {
                    frame.pass(args.iter().copied());
                    return frame.leave(Step::Call(frame.callee(*callee, args.len())));
                }
                Inst::TailEval(value) => {
                    // SAFETY: only a `val` is evaluated.
                    return frame.leave(self.force(unsafe { frame.live(*value) }));
                }
                Inst::Jump { target, args } => {
                    let block = code.block(*target);
                    let words: SmallVec<[u64; 16]> =
                        args.iter().map(|&arg| frame.read(arg)).collect();
                    block
                        .params
                        .iter()
                        .zip(words)
                        .for_each(|(&param, word)| frame.set(param, word));
                    if let Some(cell) = block.cell {
                        frame.pass(block.live_in.iter().map(|&reg| Operand::Reg(reg)));
                        return frame.leave(Step::Call(cell));
                    }
                    pc = block.range.start;
                    if block.is_loop && area.sp() < self.stack_limit() {
                        return frame.wait(Resume::at(code.cell, pc), Step::Call(cell::POLL));
                    }
                    continue;
                }
                Inst::Case {
                    value,
                    arms,
                    default,
                } => {
                    let word = frame.get(*value);
                    let is_val = value.rep() == lazyvm_fleet::Rep::Val;
                    // SAFETY: the register is a `val`.
                    let found = is_val
                        .then(|| unsafe { Live::new(Value(word)) }.header())
                        .flatten();
                    let pattern = found.map_or(Pattern::Bits(word as i64), |header| {
                        Pattern::Object(header.0 as u32)
                    });
                    let target = match arms.binary_search_by_key(&pattern, |arm| arm.0) {
                        Ok(index) => Some(arms[index].1),
                        Err(_) => default.filter(|_| !is_val || Value(word).as_thunk().is_none()),
                    };
                    let Some(target) = target else {
                        return frame.fault(pc);
                    };
                    pc = code.block(target).range.start;
                    continue;
                }
                Inst::Raise(value) => {
                    area.set_word(0, frame.read(*value));
                    return frame.wait(at, Step::Call(cell::RAISE));
                }
                Inst::Fault => return frame.fault(pc),
            }
            pc += 1;
        }
    }
}

/// The result of a primitive, in the common cases that need nothing of the machine.
#[inline(always)]
pub fn quick_prim(prim: Prim, operands: [u64; 2]) -> Option<u64> {
    let value = Value(operands[0]);
    match prim {
        Prim::IntBox => Value::small(operands[0] as i64).map(|value| value.0),
        Prim::IntUnbox => value.as_small().map(|n| n as u64),
        Prim::AssertEvaluated => value.as_thunk().is_none().then_some(0),
        Prim::SysBarrier | Prim::ValueTouch => Some(0),
        _ if prim.is_scalar() => {
            let result = prim.apply(operands).ok()?;
            Some(if prim.results()[0] == Kind::Bool {
                Value::bool(result != 0).0
            } else {
                result
            })
        }
        _ => None,
    }
}
