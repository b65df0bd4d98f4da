//! One running copy of a module, and calls of it.

use crate::convert::{self, Arguments};
use crate::{Error, Exception, Function, Module, Result, Value};
use lazyvm_interface::{Shape, TypeId};
use lazyvm_vm::{Exit, Machine, Outcome, Root, Stop, View};
use serde::de::DeserializeOwned;
use std::time::Duration;

/// A module with a heap, constants and threads of its own. It can move between threads.
///
/// Each method that runs the guest is one *call*, and has the instance's time and fuel. What a host
/// function does in turn is part of the call that it serves. After any error the instance can be
/// used again, and values that were half computed go on from where they were.
pub struct Instance {
    pub(crate) machine: Box<Machine>,
    pub(crate) module: Module,
    /// For each import.
    pub(crate) functions: Vec<Function>,
    /// Copies of those, which spare each call the atomic operations of making one.
    pub(crate) idle_functions: Vec<Option<Function>>,
    /// The last error of a host function, with the exception that it became.
    pub(crate) failure: Option<(Root, Error)>,
    /// Why a host function has stopped the guest.
    pub(crate) stop: Option<Error>,
    host_stack_bytes: usize,
    /// Where the host's stack was when the call began, or 0 between calls.
    host_stack_start: usize,
    /// How much the call has converted to Rust.
    converted_bytes: usize,
}

/// Stops an [`Instance`] from any thread.
#[derive(Clone)]
pub struct Interrupter(pub(crate) lazyvm_vm::Interrupter);

impl Interrupter {
    /// Ends the call that is going on, or else the next one, with [`Error::Interrupted`]. The guest
    /// cannot catch this. A signal handler may call it.
    pub fn interrupt(&self) {
        self.0.stop();
    }
}

/// What an instance and its module have done so far.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stats {
    /// By this instance.
    pub allocated_bytes: u64,
    /// The most that a major collection has found.
    pub max_live_bytes: u64,
    /// The pieces of the module's code that tier 1 has compiled.
    pub baseline_functions: usize,
    /// Those that tier 2 has.
    pub optimised_functions: usize,
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)) as usize
}

impl Instance {
    pub(crate) fn new(
        machine: Box<Machine>,
        module: Module,
        functions: Vec<Function>,
        host_stack_bytes: usize,
    ) -> Instance {
        Instance {
            machine,
            module,
            idle_functions: Vec::new(),
            functions,
            failure: None,
            stop: None,
            host_stack_bytes,
            host_stack_start: 0,
            converted_bytes: 0,
        }
    }

    /// Calls an export with a tuple of arguments: `()`, `(x,)`, `(x, y)` and so on. If that yields
    /// an `IO` action, the action is run. The result is evaluated as far as `R` needs.
    #[inline]
    pub fn call<R: DeserializeOwned>(
        &mut self,
        name: &str,
        arguments: impl Arguments,
    ) -> Result<R> {
        let function = self.export(name)?;
        self.apply(&function, arguments)
            .map_err(|error| error.within(format_args!("in `{name}`")))
    }

    /// An export, not yet evaluated.
    #[inline]
    pub fn export(&mut self, name: &str) -> Result<Value> {
        let (global, ty) = self.module.find(name)?;
        let root = self.machine.export(global);
        Ok(Value { root, ty })
    }

    /// As [`Instance::call`], for a function or an action that the host holds.
    #[inline]
    pub fn apply<R: DeserializeOwned>(
        &mut self,
        function: &Value,
        arguments: impl Arguments,
    ) -> Result<R> {
        self.check_owner(function)?;
        self.turn(|this| {
            let mut roots = convert::Roots::new();
            let mut call = convert::Call::new(this, function.ty, &mut roots);
            arguments.pass(&mut call)?;
            let mut ty = call.ty;
            if let Shape::Action(result) = *this.shape(ty) {
                roots.push(this.machine.unit());
                ty = result;
            }
            let root = match roots.is_empty() {
                true => function.root.clone(),
                false => this.invoke(&function.root, &mut roots)?,
            };
            convert::with_context(convert::read(this, root, ty), |error| {
                error.within("the result")
            })
        })
    }

    /// Runs a whole program, and yields its exit status. With a timeout it runs on a thread of its
    /// own, so that this returns in time even if one step of the guest does not.
    ///
    /// The module must come from [`Engine::load_program`](crate::Engine::load_program), or be Fleet
    /// with an `entry`.
    pub fn run(self) -> Result<i32> {
        self.run_for_outcome()?.0
    }

    /// Also yields the machine's own account of the run.
    pub(crate) fn run_for_outcome(mut self) -> Result<(Result<i32>, Outcome)> {
        if !self.module.0.has_entry {
            return Err(Error::Usage(
                "the module has no entry; compile it with `load_program`".into(),
            ));
        }
        let (sender, errors) = std::sync::mpsc::channel();
        let outcome = self.machine.watch().over(move |report| {
            self.host_stack_start = stack_position();
            let exit = self.machine.start_entry();
            let exit = self.serve(exit);
            let error = match &exit {
                Exit::Raised(exception) => Some(self.uncaught(exception.clone())),
                _ => self.stop.take(),
            };
            error.map(|error| sender.send(error));
            report(self.machine.finish(exit))
        });
        let result = match (errors.try_recv(), &outcome.stop) {
            (Ok(Error::Exit(status)), _) | (Err(_), &Stop::Exit(status)) => Ok(status),
            (Ok(error), _) => Err(error),
            (_, stop) => Err(Error::stopped(stop.clone())),
        };
        Ok((result, outcome))
    }

    /// The means to stop this instance from another thread.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.machine.interrupter())
    }

    /// Changes the time limit of later calls.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.machine.set_timeout(timeout);
    }

    /// Changes the fuel of later calls. The instance must have been made with some.
    pub fn set_fuel(&mut self, fuel: u64) -> Result<()> {
        match self.machine.set_fuel(fuel) {
            true => Ok(()),
            false => Err(Error::Usage(
                "the instance was made without fuel, so it counts none".into(),
            )),
        }
    }

    /// Collects garbage, and gives spare memory back to the system. It suits an instance that has
    /// worked hard and will now be idle.
    pub fn shrink(&mut self) -> Result<()> {
        self.machine.shrink().map_err(Error::stopped)
    }

    /// What the instance and its module have done so far.
    pub fn stats(&self) -> Stats {
        let stats = self.machine.stats();
        Stats {
            allocated_bytes: stats.heap.allocated_bytes,
            max_live_bytes: stats.heap.max_live_bytes,
            baseline_functions: stats.baseline_functions,
            optimised_functions: stats.optimised_functions,
        }
    }

    /// The module that this is an instance of.
    pub fn module(&self) -> &Module {
        &self.module
    }
}

impl Instance {
    #[inline]
    pub(crate) fn shape(&self, ty: TypeId) -> &Shape {
        &self.module.0.interface[ty].shape
    }

    pub(crate) fn type_text(&self, ty: TypeId) -> &str {
        &self.module.0.interface[ty].text
    }

    #[inline]
    pub(crate) fn check_owner(&self, value: &Value) -> Result<()> {
        match self.machine.owns(&value.root) {
            true => Ok(()),
            false => Err(Error::WrongInstance),
        }
    }

    /// Does `work` as one call, or as part of the one that is going on.
    #[inline]
    pub(crate) fn turn<T>(&mut self, work: impl FnOnce(&mut Instance) -> Result<T>) -> Result<T> {
        if self.host_stack_start != 0 {
            return work(self);
        }
        (self.host_stack_start, self.converted_bytes) = (stack_position(), 0);
        self.machine.begin_turn();
        // The host's own conversions may panic.
        struct Unwinding<'i>(&'i mut Instance);
        impl Drop for Unwinding<'_> {
            fn drop(&mut self) {
                self.0.host_stack_start = 0;
                _ = self.0.machine.end_turn();
            }
        }
        let guard = Unwinding(self);
        let result = work(guard.0);
        std::mem::forget(guard);
        self.host_stack_start = 0;
        match (result, self.machine.end_turn()) {
            (Ok(value), Ok(())) => Ok(value),
            (Ok(_), Err(stop)) => Err(Error::stopped(stop)),
            (Err(error), _) => Err(error),
        }
    }

    /// For each step of Rust recursion whose depth the guest chooses.
    #[inline]
    pub(crate) fn check_depth(&self) -> Result<()> {
        match self.host_stack_start.abs_diff(stack_position()) < self.host_stack_bytes {
            true => Ok(()),
            false => Err(Error::StackLimit),
        }
    }

    /// A cyclic value has no end, and takes the guest neither time nor memory.
    #[inline]
    pub(crate) fn charge(&mut self, bytes: usize) -> Result<()> {
        self.converted_bytes += bytes;
        if self.converted_bytes > self.machine.max_heap_bytes() {
            return Err(Error::HeapLimit);
        }
        self.machine.check().map_err(Error::stopped)
    }

    /// A host function's arguments are gone when it returns, so they do not add up.
    #[inline]
    pub(crate) fn with_own_charges<T>(&mut self, work: impl FnOnce(&mut Instance) -> T) -> T {
        let before = self.converted_bytes;
        let result = work(self);
        self.converted_bytes = before;
        result
    }

    #[inline]
    pub(crate) fn evaluate(&mut self, root: Root) -> Result<Root> {
        if !matches!(self.machine.view(&root), View::Thunk) {
            return Ok(root);
        }
        let exit = self.machine.evaluate(root);
        self.complete(exit)
    }

    /// The result may be a thunk.
    #[inline]
    pub(crate) fn invoke(&mut self, function: &Root, arguments: &mut [Root]) -> Result<Root> {
        if !matches!(self.machine.view(function), View::Function) {
            let function = self.evaluate(function.clone())?;
            return match self.machine.view(&function) {
                View::Function => self.invoke(&function, arguments),
                _ => Err(Error::Type(
                    "it is given arguments, but is not a function".into(),
                )),
            };
        }
        let exit = self.machine.apply(function, arguments);
        self.complete(exit)
    }

    #[inline(always)]
    fn complete(&mut self, exit: Exit) -> Result<Root> {
        match exit {
            Exit::Returned(root) => Ok(root),
            _ => self.complete_slowly(exit),
        }
    }

    #[inline(never)]
    fn complete_slowly(&mut self, exit: Exit) -> Result<Root> {
        match self.serve(exit) {
            Exit::Returned(root) => Ok(root),
            Exit::Raised(exception) => Err(self.uncaught(exception)),
            Exit::Stopped(Stop::Host) if let Some(error) = self.stop.take() => Err(error),
            Exit::Stopped(stop) => Err(Error::stopped(stop)),
            Exit::Host(_) => unreachable!("each call of the host has been served"),
        }
    }

    #[cold]
    fn uncaught(&mut self, exception: Root) -> Error {
        let is_ours = |failure: &mut (Root, Error)| self.machine.is_same(&failure.0, &exception);
        if let Some((_, error)) = self.failure.take_if(is_ours) {
            return error;
        }
        let trace = self.machine.trace().to_string().into();
        let message = match self.explain(&exception) {
            Ok(message) => message,
            // Showing an exception may raise another, which then takes its place.
            Err(other) => return other,
        };
        let (root, ty) = (exception, TypeId::ANY);
        let value = Value { root, ty };
        Error::Exception(Exception {
            message,
            trace,
            value,
        })
    }

    fn explain(&mut self, exception: &Root) -> Result<String> {
        let Some(exceptions) = self.module.0.exceptions else {
            return Ok(match self.machine.view(exception) {
                View::Bytes(text) => String::from_utf8_lossy(text).into_owned(),
                _ => self.machine.describe(exception),
            });
        };
        self.check_depth()?;
        let explain = self.machine.export(exceptions.explain);
        let answer = self.invoke(&explain, &mut [exception.clone()])?;
        let answer = self.evaluate(answer)?;
        let content = self
            .machine
            .field(&answer, 0)
            .unwrap_or(self.machine.unit());
        match self.machine.view(&answer) {
            View::Con { tag: 0, .. } => {
                let status: i64 = convert::read(self, content, TypeId::ANY)?;
                Err(Error::Exit(
                    status.clamp(i32::MIN.into(), i32::MAX.into()) as i32
                ))
            }
            _ => convert::read(self, content, exceptions.string),
        }
    }
}

impl std::fmt::Debug for Instance {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_tuple("Instance").field(&self.module).finish()
    }
}
