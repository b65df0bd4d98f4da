//! The machine's state, and the loop that joins the tiers.
//!
//! Note [One loop]
//! Whatever the guest does next is a [`Step`]: a call of a cell, or a return to
//! the frame at the top of its stack. [`Machine::drive`] takes steps until one
//! leads to machine code. Machine code comes back through the service routine
//! with the cell that it could not handle, be that an interpreted function, a
//! primitive or a collection. So no tier calls another on the host's stack, and
//! tail calls are proper across all of them.

use crate::access::Access;
use crate::area::{Area, AreaMemory};
use crate::call::{Boundary, Leaving, Turn};
use crate::foreign::Foreign;
use crate::frame::{Frames, Returns};
use crate::generated::Generated;
use crate::handle::Roots;
use crate::image::{Image, Spare};
use crate::interrupt::{Interrupt, Interrupter, Reason};
use crate::layout::Source;
use crate::loader::Loader;
use crate::observe::report::Location;
use crate::observe::{Profiler, Traces, Warmth};
use crate::options::{Settings, Stop, Tier};
use crate::prim::io::Host;
use crate::system::Limits;
use crate::thread::{Threads, Wait};
use crate::tier::Jit;
use lazyvm_fleet::{Kind, Prim, Raise};
use lazyvm_gc::{Cell, Config, Heap, Reach, Value};
use lazyvm_lir::Inst;
use lazyvm_lir::abi::{answer, cell};
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

/// See Note [One loop]. Arguments and results are in the registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Call(Cell),
    Return,
    /// Go on in the machine code of this cell.
    #[cfg(all(feature = "jit", target_arch = "x86_64"))]
    Native(Cell),
    /// Return to the host, as [`Machine::leaving`] says.
    Leave,
}

pub struct Machine {
    /// No other machine of the process has it.
    pub(crate) id: u64,
    pub(crate) settings: Settings,
    pub(crate) limits: Limits,
    pub(crate) area: Area,
    pub(crate) heap: Heap,
    pub(crate) frames: Frames,
    pub(crate) threads: Threads,
    /// None if everything is interpreted.
    pub(crate) jit: Option<Jit>,
    pub(crate) host: Host,
    pub(crate) roots: Roots,
    pub(crate) foreign: Foreign,
    pub(crate) generated: Generated,
    pub(crate) boundaries: Vec<Boundary>,
    pub(crate) turn: Turn,
    pub(crate) leaving: Leaving,

    /// The call that met the last stop. See Note [Stops].
    pub(crate) unfinished: Option<Cell>,
    pub(crate) has_lost_thunks: bool,
    /// A stop left the stacks in no state to run or to collect. Values can still be read.
    pub(crate) broken: Option<Stop>,

    /// It runs its entry, and nothing after that.
    pub(crate) is_final: bool,
    pub(crate) traces: Traces,
    /// None until the entry starts.
    pub(crate) warmth: Option<Warmth>,
    pub(crate) profiler: Option<Box<Profiler>>,

    /// These come last, since they keep alive the image and the area that the others point into.
    pub(crate) loader: Loader,
    pub(crate) interrupt: Arc<Interrupt>,
}

// SAFETY: its pointers lead to memory that it owns, or that its image keeps and never changes.
// It keeps nothing in a thread, and no frame of the host is inside it between two calls.
unsafe impl Send for Machine {}

impl Machine {
    pub fn new(
        image: Arc<Image>,
        settings: Settings,
        access: Access,
    ) -> Result<Box<Machine>, Stop> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let host = Host::new(access, settings.timeout.is_some());
        let (interrupt, spaces) = match image.take_spare() {
            Some(spare) => (spare.interrupt, Some(spare.spaces)),
            None => {
                let memory = AreaMemory::new(image.system.area_bytes())?;
                (Arc::new(Interrupt::new(memory)), None)
            }
        };
        let (area, limits) = (
            interrupt.memory.area(),
            Limits::new(&settings, image.system),
        );
        // The process's limits may have changed since the area was made.
        if area.size_bytes() < image.system.area_bytes() {
            return Err(Stop::CodeLimit);
        }
        let jit = Jit::new(area, image.options.tier)?;
        let heat = match image.options.tier {
            Tier::Auto => image.options.thresholds[0] as i32,
            _ => 0,
        };
        let loader = Loader::new(
            image,
            area,
            (jit.as_ref().map_or(1, Jit::enter_runtime), heat),
        );
        if let Some(jit) = &jit {
            area.set_code(Cell::INDIRECTION, jit.indirection());
        }
        area.set_mask(0);
        let config = Config {
            max_bytes: limits.heap_bytes,
            nursery_bytes: settings.nursery_bytes,
            stress: settings.gc_stress,
        };
        // SAFETY: the cursor is in the area, which outlives the heap and holds every static object.
        let heap = unsafe {
            (*area.registers()).events = Default::default();
            let cursor = NonNull::new_unchecked(&raw mut (*area.registers()).cursor);
            Heap::new(config, cursor, area.data(), spaces)?
        };
        let mut machine = Machine {
            id: 1 + COUNT.fetch_add(1, Ordering::Relaxed),
            settings,
            limits,
            area,
            heap,
            frames: Frames::new(jit.as_ref().map_or(Returns::INTERPRETED, Jit::returns)),
            threads: Threads::new(),
            jit,
            host,
            roots: Roots::default(),
            foreign: Foreign::default(),
            generated: Generated::default(),
            boundaries: Vec::new(),
            turn: Turn::default(),
            leaving: Leaving::Returned,
            unfinished: None,
            has_lost_thunks: false,
            broken: None,
            is_final: false,
            traces: Traces::default(),
            warmth: None,
            profiler: None,
            loader,
            interrupt,
        };
        machine.start_stack()?;
        Ok(Box::new(machine))
    }

    pub fn image(&self) -> &Arc<Image> {
        &self.loader.image
    }

    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.interrupt.clone())
    }

    /// From the next turn on.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.settings.timeout = timeout;
    }

    /// From the next turn on. Tells whether the image's code burns fuel.
    pub fn set_fuel(&mut self, fuel: u64) -> bool {
        let burns_fuel = self.loader.image.options.burns_fuel;
        self.settings.fuel = burns_fuel.then_some(fuel);
        burns_fuel
    }

    pub fn max_heap_bytes(&self) -> usize {
        self.heap.max_bytes()
    }

    #[inline]
    pub(crate) fn refuel(&mut self) {
        let fuel = self.settings.fuel.unwrap_or(u64::MAX);
        self.area.set_fuel(fuel.min(i64::MAX as u64) as i64);
    }

    /// Runs the guest until it leaves or stops.
    #[inline(always)]
    pub(crate) fn execute(&mut self, step: Step) -> Result<Leaving, Stop> {
        let answer = self.drive(step)?;
        if answer != answer::LEAVE {
            self.run_native(answer)?;
        }
        Ok(self.leaving)
    }

    /// Takes steps until machine code is to run, and returns the service routine's answer.
    #[inline(never)]
    pub(crate) fn drive(&mut self, mut step: Step) -> Result<usize, Stop> {
        loop {
            step = match step {
                Step::Call(cell) => match self.call(cell) {
                    Ok(step) => step,
                    Err(stop) => {
                        self.unfinished = Some(cell);
                        return Err(stop);
                    }
                },
                #[cfg(all(feature = "jit", target_arch = "x86_64"))]
                Step::Native(cell) => return Ok(self.loader.entry(cell).tier.address),
                Step::Leave => return Ok(answer::LEAVE),
                Step::Return => {
                    let returns = &self.frames.returns;
                    // SAFETY: the stack pointer is at a return address.
                    match unsafe { *(self.area.sp() as *const usize) } {
                        address if address == returns.interpreter => self.interpret_return(),
                        address if address == returns.boundary => {
                            self.reach_boundary(self.area.value(0), Leaving::Returned)?
                        }
                        address if address == returns.bottom => self.end_thread()?,
                        address if address == returns.watermark => {
                            self.sink_watermark();
                            Step::Return
                        }
                        _ => return Ok(answer::RETURN),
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
        match (entry.replacement, &entry.source) {
            (Some(replacement), _) => return Ok(Step::Call(replacement)),
            (_, Source::Missing) => return self.loader.link(cell).map(|()| Step::Call(cell)),
            (_, &Source::Import { number, arity }) => return self.call_import(cell, number, arity),
            (_, Source::Code(..)) => {}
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
                self.collect(&[], Reach::Young)?;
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
            cell::HOST => self.call_closure()?,
            cell::RETURN => Step::Return,
            cell::OUT_OF_FUEL => return Err(Stop::OutOfFuel),
            cell::FAULT => return Err(self.fault(Cell(first.0 as u32), self.area.word(1) as usize)),
            _ => return Ok(None),
        }))
    }

    fn enter_blackhole(&mut self, thunk: Value) -> Result<Step, Stop> {
        let checks = self.loader.image.options.check_facts && self.threads.is_alone();
        if (self.has_lost_thunks || checks) && !self.is_evaluating(thunk) {
            return Err(Stop::Fault(match self.has_lost_thunks {
                true => {
                    "the value is lost: a fault or a lack of memory ended its evaluation".into()
                }
                false => "a thunk that is marked `once` was evaluated twice".into(),
            }));
        }
        self.block(Wait::Blackhole, &[thunk])
    }

    /// Serves the limits, which unlike other interrupts need not wait until a thunk
    /// is blackholed. Tells whether the first words, of these `kinds`, may have changed.
    pub(crate) fn attend(&mut self, kinds: &[Kind]) -> Result<bool, Stop> {
        if self.interrupt.take(Reason::Sample) {
            self.take_sample();
        }
        self.interrupt.check_stop()?;
        let collects = self.interrupt.take(Reason::Memory) && self.heap.room_bytes() == 0;
        if collects {
            self.collect(kinds, Reach::Constants)?;
        }
        Ok(collects)
    }

    fn poll(&mut self) -> Result<Step, Stop> {
        self.attend(&[])?;
        self.reserve_stack(0)?;
        let is_user = self.interrupt.take(Reason::User);
        let is_tick = !is_user && self.interrupt.take(Reason::Tick);
        // The limit may have been raised for these alone.
        self.reserve_stack(0)?;
        if is_user {
            self.threads.interrupt_main();
            return self.set_mask(self.area.mask());
        }
        if is_tick {
            self.tick()
        } else {
            Ok(Step::Return)
        }
    }

    #[inline]
    pub(crate) fn stack_limit(&self) -> usize {
        self.interrupt.memory.stack_limit().load(Ordering::Relaxed)
    }

    pub(crate) fn raise_own(&mut self, raise: Raise) -> Result<Step, Stop> {
        self.raise(own_exception(raise))
    }

    /// Describes a fault of an instruction.
    #[cold]
    pub(crate) fn fault(&self, cell: Cell, pc: usize) -> Stop {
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
        let location = Location::of(&self.loader.image.layout.lock(), (cell, pc as u32));
        let place = location.and_then(|it| Some(format!("{}: ", it.places.first()?)));
        Stop::Fault(format!(
            "{}fault in {}: {cause}",
            place.unwrap_or_default(),
            code.name
        ))
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.abandon_generated();
        if !self.heap.has_stayed_small() || !self.loader.image.wants_spare() {
            return;
        }
        // Whoever else has it could interrupt the next machine.
        let Some(interrupt) = Arc::get_mut(&mut self.interrupt) else {
            return;
        };
        interrupt.clear();
        // SAFETY: the machine has ended, and dropping its parts touches neither.
        let spaces = unsafe {
            self.loader.wipe();
            self.heap.take_spaces()
        };
        let interrupt = self.interrupt.clone();
        self.loader.image.keep_spare(Spare { interrupt, spaces });
    }
}

pub fn own_exception(raise: Raise) -> Value {
    Value::small(raise as i64).expect("the numbers are small")
}
