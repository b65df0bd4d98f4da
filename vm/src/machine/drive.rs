//! The loop that joins the tiers, and the cells that the runtime serves itself.
//!
//! Note [One loop]
//! Whatever the guest does next is a [`Step`]: a call of a cell, or a return to
//! the frame at the top of its stack. [`Machine::drive`] takes steps until one
//! leads to machine code. Machine code comes back through the service routine
//! with the cell that it could not handle, be that an interpreted function, a
//! primitive or a collection. So no tier calls another on the host's stack, and
//! tail calls are proper across all of them.

use super::Machine;
use crate::base::{Live, Reason, Stop};
use crate::code::Source;
use crate::exec::{Cause, Landing, Mutator, Step};
use crate::host::Leaving;
use crate::observe::report::Location;
use crate::sched::{Sequel, Threads, Wait};
use lazyvm_fleet::{Kind, Prim};
use lazyvm_gc::{Cell, Reach, Value};
use lazyvm_lir::Inst;
use lazyvm_lir::abi::{answer, cell};

impl Machine {
    /// Runs the guest until it leaves or stops.
    #[inline(always)]
    pub(super) fn execute(&mut self, step: Step) -> Result<Leaving, Stop> {
        match self.drive(step)? {
            answer::LEAVE => {}
            #[cfg(all(feature = "jit", target_arch = "x86_64"))]
            answer => self.run_native(answer)?,
            #[cfg(not(all(feature = "jit", target_arch = "x86_64")))]
            _ => unreachable!("there is no machine code"),
        }
        Ok(self.calls.leaving)
    }

    /// Takes steps until machine code is to run, and returns the service routine's answer.
    #[inline(never)]
    pub(super) fn drive(&mut self, mut step: Step) -> Result<usize, Stop> {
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
                Step::Native(cell) => {
                    let area = self.mutator.area;
                    return Ok(self.jit().address(area, cell));
                }
                Step::Leave => return Ok(answer::LEAVE),
                Step::Return => {
                    let returns = &self.mutator.frames.returns;
                    match self.mutator.return_address() {
                        address if address == returns.interpreter => {
                            self.mutator.interpret_return()
                        }
                        address if address == returns.boundary => {
                            self.reach_boundary(self.mutator.area.value(0), Leaving::Returned)?
                        }
                        address if address == returns.bottom => {
                            self.schedule(Threads::end_thread)?
                        }
                        address if address == returns.watermark => {
                            self.mutator.sink_watermark();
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
        let entry = self.mutator.loader.entry(cell);
        match (entry.replacement, &entry.source) {
            (Some(replacement), _) => return Ok(Step::Call(replacement)),
            (_, Source::Missing) => {
                return self.mutator.loader.link(cell).map(|()| Step::Call(cell));
            }
            (_, &Source::Import { number, arity }) => {
                return self.foreign.call_import(
                    &mut self.mutator,
                    &mut self.calls,
                    cell,
                    number,
                    arity,
                );
            }
            (_, Source::Code(..)) => {}
        }
        if let Some(jit) = &mut self.jit
            && let Some(step) = jit.call(
                cell,
                &mut self.mutator,
                &mut self.generated,
                &mut self.observer,
            )?
        {
            return Ok(step);
        }
        match self.mutator.interpret_call(cell) {
            Some(step) => Ok(step),
            None => self.interpret_after_check(cell),
        }
    }

    #[cold]
    fn interpret_after_check(&mut self, cell: Cell) -> Result<Step, Stop> {
        let (code, entry) = self.mutator.loader.code(cell);
        if code.starts_thunk(entry) && self.attend(&[Kind::Lazy])? {
            // SAFETY: the first word is the thunk, and was a root.
            return Ok(self
                .mutator
                .force(unsafe { Live::new(self.mutator.area.value(0)) }));
        }
        self.mutator.interpret_after_check(cell)
    }

    /// None if the cell is one that has code.
    fn call_runtime(&mut self, cell: Cell) -> Result<Option<Step>, Stop> {
        let first = self.mutator.area.value(0);
        // SAFETY: only for the cells of thunks whose first word holds a value.
        let outcome = || unsafe { first.as_thunk().expect("the closure is a thunk").get(0) };
        Ok(Some(match cell {
            Cell::RAISED => self.raise(outcome())?,
            Cell::FROZEN => self.mutator.thaw(first)?,
            // SAFETY: a live thunk holds a live value.
            Cell::INDIRECTION | Cell::ALIAS => self.mutator.force(unsafe { Live::new(outcome()) }),
            Cell::BLACKHOLE => self.enter_blackhole(first)?,
            cell::COLLECT => {
                self.collect(&[], Reach::Young)?;
                self.mutator.heap.make_room(first.0 as usize)?;
                Step::Return
            }
            cell::POLL => self.poll()?,
            cell::FORCE => {
                self.attend(&[Kind::Lazy])?;
                self.mutator.reserve_stack(0)?;
                // SAFETY: the first word is a value, and was a root of any collection.
                self.mutator
                    .force(unsafe { Live::new(self.mutator.area.value(0)) })
            }
            cell::RAISE => self.raise(first)?,
            cell::HOST => self
                .foreign
                .call_closure(&mut self.mutator, &mut self.calls)?,
            cell::RETURN => Step::Return,
            cell::OUT_OF_FUEL => self.schedule(Threads::out_of_fuel)?,
            cell::FAULT => {
                return Err(self.fault(Cell(first.0 as u32), self.mutator.area.word(1) as usize));
            }
            _ => return Ok(None),
        }))
    }

    fn enter_blackhole(&mut self, thunk: Value) -> Result<Step, Stop> {
        let checks = self.image.code.options.check_facts && self.threads.is_alone();
        if (self.mutator.has_lost_thunks || checks)
            && !self.threads.is_evaluating(&mut self.mutator, thunk)
        {
            return Err(Stop::Fault(match self.mutator.has_lost_thunks {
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
    fn attend(&mut self, kinds: &[Kind]) -> Result<bool, Stop> {
        if self.mutator.interrupt.take(Reason::Sample) {
            self.observer.take_sample(&mut self.mutator);
        }
        self.mutator.interrupt.check_stop()?;
        let collects =
            self.mutator.interrupt.take(Reason::Memory) && self.mutator.heap.room_bytes() == 0;
        if collects {
            self.collect(kinds, Reach::Constants)?;
        }
        Ok(collects)
    }

    fn poll(&mut self) -> Result<Step, Stop> {
        self.attend(&[])?;
        self.mutator.reserve_stack(0)?;
        let is_user = self.mutator.interrupt.take(Reason::User);
        let is_tick = !is_user && self.mutator.interrupt.take(Reason::Tick);
        // The limit may have been raised for these alone.
        self.mutator.reserve_stack(0)?;
        if is_user {
            self.threads.interrupt_main();
            return self.set_mask(self.mutator.area.mask());
        }
        if is_tick {
            let sequel = self.threads.tick(&mut self.mutator, &self.image.clock)?;
            self.follow(sequel)
        } else {
            Ok(Step::Return)
        }
    }

    /// Has the scheduler do something, and goes on with the thread that it leaves running.
    #[inline]
    pub(super) fn schedule(
        &mut self,
        action: impl FnOnce(&mut Threads, &mut Mutator) -> Result<Sequel, Stop>,
    ) -> Result<Step, Stop> {
        let sequel = action(&mut self.threads, &mut self.mutator)?;
        self.follow(sequel)
    }

    #[inline(always)]
    fn follow(&mut self, sequel: Sequel) -> Result<Step, Stop> {
        match sequel {
            Sequel::Step(step) => Ok(step),
            Sequel::Unwind(cause) => self.unwind(cause),
        }
    }

    #[inline(always)]
    pub(super) fn block(&mut self, wait: Wait, held: &[Value]) -> Result<Step, Stop> {
        let sequel = self.threads.block(&mut self.mutator, wait, held)?;
        self.follow(sequel)
    }

    pub(super) fn set_mask(&mut self, mask: u64) -> Result<Step, Stop> {
        self.schedule(|threads, mutator| threads.set_mask(mutator, mask))
    }

    /// Raises a synchronous exception in the running thread.
    pub(super) fn raise(&mut self, exception: Value) -> Result<Step, Stop> {
        match self.raise_to_handler(exception) {
            true => Ok(Step::Call(cell::RUN_HANDLER)),
            false => self.unwind(Cause::Raise(exception)),
        }
    }

    /// Says whether the registers hold the call of a handler. If not, [`Machine::unwind`] must go on.
    #[inline(always)]
    pub(super) fn raise_to_handler(&mut self, exception: Value) -> bool {
        if self.threads.has_writers() || self.mutator.transaction.level_count() > 0 {
            return false;
        }
        let traces = &mut self.observer.traces;
        let passed = traces.begin(self.threads.running_id());
        let is_caught = (self.mutator).unwind_recent_frames(
            exception,
            #[inline(always)]
            |map| passed.pass(map),
        );
        if is_caught {
            traces.end(self.mutator.stack_depth());
            self.collect_if_wanted(&[Kind::Lazy; 3]);
        }
        is_caught
    }

    pub(super) fn unwind(&mut self, mut cause: Cause) -> Result<Step, Stop> {
        // A thread that dies or waits may give way to another that must unwind, and so on.
        loop {
            let exception = match cause {
                Cause::Raise(exception) | Cause::Interrupt(exception, _) => exception,
                Cause::Stop(_) | Cause::Restart(_) => Value::UNIT,
            };
            self.threads.end_writing();
            let traces = &mut self.observer.traces;
            let passed = traces.begin(self.threads.running_id());
            let landing = self.mutator.unwind_frames(cause, |map| passed.pass(map));
            traces.end(self.mutator.stack_depth());
            let sequel = match landing {
                Landing::Handler => {
                    self.collect_if_wanted(&[Kind::Lazy; 3]);
                    return Ok(Step::Call(cell::RUN_HANDLER));
                }
                Landing::Boundary => return self.reach_boundary(exception, Leaving::Raised),
                Landing::Transaction(action) if self.mutator.transaction.is_stale() => {
                    self.mutator.transaction.clear();
                    self.mutator.area.set_values(&[action]);
                    self.collect_if_wanted(&[Kind::Lazy]);
                    return Ok(Step::Call(cell::prim(Prim::StmAtomically)));
                }
                Landing::Transaction(action) => {
                    self.threads.await_change(&mut self.mutator, action)?
                }
                Landing::Bottom => self.threads.end_thread(&mut self.mutator)?,
            };
            cause = match sequel {
                Sequel::Step(step) => return Ok(step),
                Sequel::Unwind(cause) => cause,
            };
        }
    }

    /// Describes a fault of an instruction.
    #[cold]
    pub(super) fn fault(&self, cell: Cell, pc: usize) -> Stop {
        let code = self.mutator.loader.code(cell).0;
        let cause = match &code.insts[pc] {
            Inst::Case { .. } => {
                "no alternative of a case matches: the value is a thunk, or of another kind".into()
            }
            Inst::Arity { .. } => "the value that is called is not a function".into(),
            Inst::Prim {
                prim: Prim::AssertEvaluated,
                ..
            } => "a thunk was found where an evaluated value is required".into(),
            Inst::Call { .. } => "stm.attempt needs a transaction".into(),
            Inst::Prim { prim, .. } if prim.name().starts_with("stm.") => {
                format!(
                    "{} needs a transaction, and variables from stm.new",
                    prim.name()
                )
            }
            Inst::Prim { prim, .. } => format!("an operand of {} has the wrong kind", prim.name()),
            _ => "code that is marked unreachable was reached".to_string(),
        };
        let location = Location::of(&self.image.code.layout.lock(), (cell, pc as u32));
        let place = location.and_then(|it| Some(format!("{}: ", it.places.first()?)));
        Stop::Fault(format!(
            "{}fault in {}: {cause}",
            place.unwrap_or_default(),
            code.name
        ))
    }
}
