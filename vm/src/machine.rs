//! The machine's state, and the loop that joins the tiers.
//!
//! Note [One loop]
//! Whatever the guest does next is a [`Step`]: a call of a cell, or a return to
//! the frame at the top of its stack. [`Machine::drive`] takes steps until one
//! leads to machine code. Machine code comes back through the service routine
//! with the cell that it could not handle, be that an interpreted function, a
//! primitive or a collection. So no tier calls another on the host's stack, and
//! tail calls are proper across all of them.

use crate::area::{Area, AreaMemory};
use crate::frame::{Frames, Returns};
use crate::interpret::quick_prim;
use crate::interrupt::{Interrupt, Interrupter, Reason};
use crate::loader::{Loader, Source, UnitId};
use crate::options::{Options, Outcome, Stats, Stop, Successor, Tier};
use crate::prim::io::Host;
use crate::system::Limits;
use crate::thread::{Threads, Wait};
use crate::tier::Jit;
use lazyvm_fleet::{Kind, Prim, Program, Raise};
use lazyvm_gc::{Cell, Config, Heap, Value};
use lazyvm_lir::Inst;
use lazyvm_lir::abi::cell;
use lazyvm_x64::Stubs;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// See Note [One loop]. Arguments and results are in the registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Call(Cell),
    Return,
    /// Go on in machine code at this address.
    Native(usize),
}

pub struct Machine {
    pub options: Options,
    pub limits: Limits,
    pub area: Area,
    pub heap: Heap,
    pub loader: Loader,
    pub frames: Frames,
    pub threads: Threads,
    /// None if everything is interpreted.
    pub jit: Option<Jit>,
    pub host: Host,
    /// The program that is to run in place of this one.
    pub superseding: Option<Program>,
    stop: Option<Stop>,
    /// Last, since it keeps alive the area that the others point into.
    pub interrupt: Arc<Interrupt>,
}

impl Machine {
    pub fn new(
        program: Program,
        options: Options,
        host: Host,
        successor: Option<Successor>,
    ) -> Result<Box<Machine>, Stop> {
        let limits = Limits::new(&options);
        let interrupt = Arc::new(Interrupt::new(AreaMemory::new(&limits)?));
        let area = interrupt.memory.area();
        let jit = (cfg!(target_arch = "x86_64") && options.tier != Tier::Interpreter)
            .then(|| Jit::new(area, &limits, successor))
            .transpose()?;
        let returns = jit.as_ref().map_or(
            Returns {
                interpreter: 1,
                watermark: 2,
                bottom: 3,
                preserved: [4, 5],
            },
            |jit| jit.returns,
        );
        let heat = if options.tier == Tier::Auto {
            options.thresholds[0] as i32
        } else {
            0
        };
        let lowering = lazyvm_lir::Options {
            count: options.count,
            fuel: options.fuel.is_some(),
        };
        let mut loader = Loader::new(
            area,
            lowering,
            (jit.as_ref().map_or(0, |jit| jit.enter_runtime), heat),
        )?;
        loader.load(program, |name| {
            unreachable!("{name} is extern in a verified executable")
        })?;
        let config = Config {
            max_bytes: limits.heap_bytes,
            nursery_bytes: options.nursery_bytes,
            stress: options.gc_stress,
        };
        // SAFETY: the cursor is in the area, which outlives the heap and holds every static object.
        let heap = unsafe {
            Heap::new(
                config,
                NonNull::new_unchecked(&raw mut (*area.registers()).cursor),
                area.data(),
            )?
        };
        if let Some(jit) = &jit {
            area.set_code(Cell::INDIRECTION, jit.indirection);
        }
        area.set_fuel(
            options
                .fuel
                .map_or(0, |fuel| fuel.min(i64::MAX as u64) as i64),
        );
        (options.on_start)(Interrupter(interrupt.clone()));
        Ok(Box::new(Machine {
            host,
            superseding: None,
            threads: Threads::new(),
            options,
            limits,
            area,
            heap,
            loader,
            frames: Frames::new(returns),
            jit,
            stop: None,
            interrupt,
        }))
    }

    pub fn run(&mut self) -> Outcome {
        let unit = self.loader.unit(UnitId::FIRST);
        let entry = unit.program.entry.expect("an executable has an entry");
        self.area.set_values(&[
            self.area.static_value(unit.statics[entry.index()]),
            Value::UNIT,
        ]);
        let mut stop = match (self.start_stack(), &self.jit) {
            (Err(stop), _) => stop,
            (Ok(()), None) => self
                .drive(Step::Call(cell::RUN_ACTION))
                .expect_err("there is no machine code"),
            (Ok(()), Some(jit)) => {
                let (enter, area) = (jit.enter, self.area);
                // SAFETY: `enter` is the stub of that name, and the machine is not used
                // again until it returns, except by the service routine.
                unsafe {
                    (*area.registers()).service = service as *const () as usize;
                    (*area.registers()).machine = &raw mut *self as usize;
                    std::mem::transmute::<usize, extern "C" fn(usize, u32)>(enter)(
                        area.base,
                        cell::RUN_ACTION.0,
                    );
                }
                self.stop.take().expect("machine code leaves only to stop")
            }
        };
        if stop != Stop::Superseded
            && let Err(failure) = self.host.close_all(&self.interrupt)
            && stop == Stop::Exit(0)
        {
            stop = failure;
        }
        let mut stats = self.jit.as_ref().map_or_else(Stats::default, Jit::stats);
        stats.heap = self.heap.stats();
        // SAFETY: the counts are in the area's registers.
        stats.events = unsafe { (*self.area.registers()).events };
        Outcome { stop, stats }
    }

    /// Takes steps until machine code is to run, and returns the service routine's answer.
    #[inline(never)]
    fn drive(&mut self, mut step: Step) -> Result<usize, Stop> {
        loop {
            step = match step {
                Step::Call(cell) => self.call(cell)?,
                Step::Native(address) => return Ok(address),
                Step::Return => {
                    let (sp, returns) = (self.area.sp(), self.frames.returns);
                    // SAFETY: the stack pointer is at a return address.
                    match unsafe { *(sp as *const usize) } {
                        address if address == returns.interpreter => self.interpret_return()?,
                        address if address == returns.bottom => self.end_thread()?,
                        address if address == returns.watermark => {
                            self.interrupt.check_time()?;
                            // SAFETY: the frame at the stack pointer is at the watermark.
                            unsafe {
                                self.frames.sink_watermark(
                                    &self.loader,
                                    &mut self.threads.running_mut().stack,
                                    sp,
                                )
                            };
                            Step::Return
                        }
                        _ => return Ok(Stubs::RETURN),
                    }
                }
            };
        }
    }

    #[inline]
    fn call(&mut self, cell: Cell) -> Result<Step, Stop> {
        if cell < cell::FIRST_FREE {
            if let Some(prim) = cell::as_prim(cell) {
                return self.primitive(prim);
            }
            if let Some(step) = self.call_runtime(cell)? {
                return Ok(step);
            }
        }
        let entry = self.loader.entry(cell);
        if let Some(replacement) = entry.replacement {
            return Ok(Step::Call(replacement));
        }
        if !matches!(entry.source, Source::Code(..)) {
            self.loader.materialise(cell)?;
        }
        if self.jit.is_some()
            && let Some(step) = self.call_compiled(cell)?
        {
            return Ok(step);
        }
        self.interpret_call(cell)
    }

    /// None if the cell is one that has code.
    fn call_runtime(&mut self, cell: Cell) -> Result<Option<Step>, Stop> {
        let first = self.area.value(0);
        // SAFETY: only for the cells of thunks whose first word holds a value.
        let outcome = || unsafe { first.as_thunk().expect("the closure is a thunk").get(0) };
        Ok(Some(match cell {
            Cell::RAISED => self.raise(outcome())?,
            Cell::FROZEN => self.thaw(first)?,
            Cell::INDIRECTION | Cell::ALIAS => self.force(outcome()),
            Cell::BLACKHOLE => self.enter_blackhole(first)?,
            cell::COLLECT => {
                self.collect(&[], false)?;
                self.heap.make_room(first.0 as usize)?;
                Step::Return
            }
            cell::POLL => self.poll()?,
            cell::FORCE => {
                self.attend(&[Kind::Lazy])?;
                self.reserve_stack(0)?;
                self.force(self.area.value(0))
            }
            cell::RAISE => self.raise(first)?,
            cell::RETURN => Step::Return,
            cell::OUT_OF_FUEL => return Err(Stop::OutOfFuel),
            cell::FAULT => return Err(self.fault(Cell(first.0 as u32), self.area.word(1) as usize)),
            _ => return Ok(None),
        }))
    }

    fn enter_blackhole(&mut self, thunk: Value) -> Result<Step, Stop> {
        if self.options.check_facts && self.threads.is_alone() && !self.is_evaluating(thunk) {
            return Err(Stop::Fault(
                "a thunk that is marked `once` was evaluated twice".into(),
            ));
        }
        self.block(Wait::Blackhole, &[thunk])
    }

    /// Serves the limits, which unlike other interrupts need not wait until a thunk
    /// is blackholed. Tells whether the first words, of these `kinds`, may have changed.
    pub fn attend(&mut self, kinds: &[Kind]) -> Result<bool, Stop> {
        self.interrupt.check_time()?;
        let collects = self.interrupt.take(Reason::Memory) && self.heap.room_bytes() == 0;
        if collects {
            self.collect(kinds, true)?;
        }
        Ok(collects)
    }

    fn poll(&mut self) -> Result<Step, Stop> {
        self.attend(&[])?;
        if self.interrupt.take(Reason::Compiled) {
            self.install_finished()?;
        }
        let (tick, user) = (
            self.interrupt.take(Reason::Tick),
            self.interrupt.take(Reason::User),
        );
        self.reserve_stack(0)?;
        if user {
            self.host.seen = true;
            self.threads.interrupt_main();
            return self.set_mask(self.area.mask());
        }
        if tick { self.tick() } else { Ok(Step::Return) }
    }

    #[inline]
    pub fn stack_limit(&self) -> usize {
        self.interrupt.memory.stack_limit().load(Ordering::Relaxed)
    }

    pub fn raise_own(&mut self, raise: Raise) -> Result<Step, Stop> {
        self.raise(own_exception(raise))
    }

    /// Describes a fault of an instruction.
    #[cold]
    pub fn fault(&self, cell: Cell, pc: usize) -> Stop {
        let code = self.loader.code(cell).0;
        let cause = match &code.insts[pc] {
            Inst::Case { .. } => {
                "no alternative of a case matches: the value is a thunk, or of another kind".into()
            }
            Inst::Arity { .. } => "the value that is called is not a function".into(),
            Inst::Prim {
                prim: Prim::AssertEvaluated,
                ..
            } => "a thunk was found where an evaluated value is required".into(),
            Inst::Prim { prim, .. } => format!("an operand of {} has the wrong kind", prim.name()),
            _ => "code that is marked unreachable was reached".to_string(),
        };
        let position = self.loader.entry(cell).owner.and_then(|(unit, _)| {
            let program = &self.loader.unit(unit).program;
            let position = program.positions.get(code.positions[pc])?;
            Some(format!(
                "{}:{}:{}: ",
                program.names.get(position.file)?,
                position.line,
                position.column
            ))
        });
        Stop::Fault(format!(
            "{}fault in {}: {cause}",
            position.unwrap_or_default(),
            code.name
        ))
    }
}

pub fn own_exception(raise: Raise) -> Value {
    Value::small(raise as i64).expect("the numbers are small")
}

/// The service routine. See [`lazyvm_x64::Stubs`].
extern "C" fn service(machine: &mut Machine, cell: u32) -> usize {
    // Arithmetic comes often enough to skip the loop.
    let quick = cell::as_prim(Cell(cell)).and_then(|prim| match prim.is_scalar() {
        true => {
            quick_prim(prim, [machine.area.word(0), machine.area.word(1)]).map(|result| [result, 0])
        }
        false => machine.quick_integer_prim(prim),
    });
    if let Some(results) = quick {
        machine.area.set_values(&results.map(Value));
        return Stubs::RETURN;
    }
    machine
        .drive(Step::Call(Cell(cell)))
        .unwrap_or_else(|stop| {
            machine.stop = Some(stop);
            Stubs::LEAVE
        })
}
