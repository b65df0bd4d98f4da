//! The host's calls of the guest, and its answers to the guest's. See Note [Boundaries].

use super::Machine;
use crate::base::Stop;
use crate::exec::{Step, retry_frame_bytes};
use crate::host::{Exit, HostCall, Leaving, Reply, Root, Strictness};
use crate::sched::Wait;
use lazyvm_gc::{Shape, Value};
use lazyvm_lir::abi::cell;
use std::sync::Arc;

impl Machine {
    /// Starts the time and refills the fuel, unless a turn is going on.
    #[inline]
    pub fn begin_turn(&mut self) {
        self.calls.begin_turn(&mut self.mutator, &self.image.clock);
    }

    /// Ends what [`Machine::begin_turn`] began. Fails if the guest's output cannot be written.
    #[inline]
    pub fn end_turn(&mut self) -> Result<(), Stop> {
        self.calls
            .end_turn(&mut self.mutator, &self.image.clock, &mut self.io)
    }

    /// Fails if the time is up or the host has interrupted. For long work between calls.
    #[inline]
    pub fn check(&mut self) -> Result<(), Stop> {
        self.calls.check(&self.mutator)
    }

    /// Evaluates a value. The root goes first, so that it keeps nothing meanwhile.
    pub fn evaluate(&mut self, root: Root) -> Exit {
        let value = self.roots.get(&root);
        drop(root);
        if let Err(stop) = self
            .calls
            .push_boundary(&mut self.mutator, self.threads.running_id())
        {
            return Exit::Stopped(stop);
        }
        let step = self.mutator.force(value);
        self.proceed(step)
    }

    /// Calls an evaluated function. The result may be a thunk. The arguments' roots are emptied first.
    ///
    /// # Panics
    /// Without arguments, or with more than Fleet allows.
    #[inline]
    pub fn apply(&mut self, function: &Root, args: &mut [Root]) -> Exit {
        let (count, function) = (args.len(), self.roots.get(function).peek());
        assert!((1..=lazyvm_fleet::limits::ARITY).contains(&count));
        self.mutator.area.set_word(0, function.value().0);
        for (arg, index) in args.iter_mut().zip(1..) {
            self.mutator
                .area
                .set_word(index, self.roots.get(arg).value().0);
            *arg = self.unit();
        }
        if let Err(stop) = self
            .calls
            .push_boundary(&mut self.mutator, self.threads.running_id())
        {
            return Exit::Stopped(stop);
        }
        let cell = function
            .header()
            .filter(|it| it.shape() == Shape::Function && usize::from(it.flag()) == count)
            .map_or(cell::apply(count), |header| header.cell());
        self.proceed(Step::Call(cell))
    }

    /// Runs the guest until it wants the host.
    #[inline(always)]
    pub(super) fn proceed(&mut self, step: Step) -> Exit {
        let result = self.execute(step);
        self.exit_for(result)
    }

    #[inline(always)]
    pub(super) fn exit_for(&mut self, result: Result<Leaving, Stop>) -> Exit {
        match result {
            Err(stop) => self.stopped(stop),
            Ok(Leaving::Host(cell, count)) => {
                Exit::Host(
                    self.foreign
                        .host_call(&self.mutator, &self.calls, cell, count),
                )
            }
            Ok(Leaving::Returned) => Exit::Returned(self.root(self.mutator.area.value(0))),
            Ok(Leaving::Raised) => Exit::Raised(self.root(self.mutator.area.value(0))),
        }
    }

    /// The running thread has brought `value` to the boundary frame at the top of its stack.
    #[inline]
    pub(super) fn reach_boundary(&mut self, value: Value, how: Leaving) -> Result<Step, Stop> {
        if self.calls.innermost().thread != self.threads.running_id() {
            let again = match how {
                Leaving::Raised => cell::RAISE,
                _ => cell::RETURN,
            };
            return self.block(Wait::Host(again), &[value]);
        }
        self.calls.pop_boundary(&self.mutator, &mut self.threads);
        self.mutator.area.set_word(0, value.0);
        self.calls.leaving = how;
        Ok(Step::Leave)
    }

    /// There is one for each of the program's externs. Without this, none is strict.
    pub fn set_strictness(&mut self, imports: Arc<[Strictness]>) {
        self.foreign.imports = Some(imports);
    }

    /// Answers the call in `exit`, and puts the next exit in its place, which saves a copy.
    ///
    /// # Panics
    /// Unless the guest waits for that call before any other.
    #[inline(always)]
    pub fn resume(&mut self, exit: &mut Exit, reply: Reply) {
        let Exit::Host(call) = exit else {
            panic!("the guest waits for no call")
        };
        self.foreign.end_call(&self.calls, call);
        if let Some(stop) = self.mutator.broken.clone() {
            *exit = self.stopped(stop);
            return;
        }
        let (Reply::Return(root) | Reply::Evaluate(root) | Reply::Raise(root)) = &reply else {
            let Reply::Stop(stop) = reply else {
                unreachable!("it is none of the others")
            };
            self.unfinished = None;
            *exit = self.stopped(stop);
            return;
        };
        let value = self.roots.get(root);
        self.mutator.leave_frame(retry_frame_bytes(1 + call.count));
        self.mutator.area.set_word(0, value.value().0);
        let step = match reply {
            Reply::Evaluate(_) => self.mutator.force(value),
            Reply::Raise(_) => Step::Call(cell::RAISE),
            _ => Step::Return,
        };
        drop(reply);
        match self.execute(step) {
            Ok(Leaving::Host(cell, count)) => {
                *exit = Exit::Host(
                    self.foreign
                        .host_call(&self.mutator, &self.calls, cell, count),
                )
            }
            other => *exit = self.exit_for(other),
        }
    }

    /// # Panics
    /// Unless the guest waits for this call before any other, and it has that argument.
    #[inline(always)]
    pub fn argument(&mut self, call: &HostCall, index: usize) -> Root {
        match self
            .foreign
            .argument(&self.mutator, &self.calls, call, index)
        {
            Some(value) => self.root(value.value()),
            None => self.unit(),
        }
    }
}
