//! Enters machine code, and serves it when it comes back. See Note [One loop].

use super::memory::CodeMemory;
use crate::frame::Returns;
use crate::interpret::quick_prim;
use crate::machine::{Machine, Step};
use crate::options::Stop;
use lazyvm_gc::{Cell, Value};
use lazyvm_lir::abi::{Helpers, answer, cell};
use lazyvm_x64::Stubs;
use std::sync::OnceLock;

/// The addresses of the stubs, which never change, and which every machine shares.
pub struct Routines {
    enter: usize,
    pub helpers: Helpers,
    pub indirection: usize,
    pub returns: Returns,
}

/// Builds the encoder's tables and the stubs, which the first machine would otherwise wait for.
pub fn warm_up() {
    _ = Routines::get();
}

impl Routines {
    pub fn get() -> Result<&'static Routines, Stop> {
        static ROUTINES: OnceLock<Result<Routines, Stop>> = OnceLock::new();
        let routines = ROUTINES.get_or_init(Routines::make);
        routines.as_ref().map_err(Stop::clone)
    }

    fn make() -> Result<Routines, Stop> {
        let stubs = Stubs::generate();
        let mut memory = CodeMemory::new(2 * stubs.bytes.len())?;
        let base = memory.append(&stubs.bytes)?;
        memory.close()?;
        std::mem::forget(memory);
        let [interpreter, watermark, bottom, boundary] = stubs.runtime_returns.map(|at| base + at);
        Ok(Routines {
            enter: base + stubs.enter,
            helpers: Helpers {
                enter_runtime: base + stubs.helpers.enter_runtime,
                preserve_words: base + stubs.helpers.preserve_words,
                preserve_all: base + stubs.helpers.preserve_all,
                remember: base + stubs.helpers.remember,
            },
            indirection: base + stubs.indirection,
            returns: Returns {
                interpreter,
                watermark,
                bottom,
                boundary,
                preserved: stubs.preserved_returns.map(|offset| base + offset),
            },
        })
    }
}

impl Machine {
    /// Goes on as [`Machine::drive`] has answered, until the guest leaves or stops.
    #[inline(always)]
    pub(crate) fn run_native(&mut self, mut answer: usize) -> Result<(), Stop> {
        let (enter, area) = (self.jit().routines.enter, self.area);
        if answer == answer::RETURN {
            // The processor can predict this as a jump, but not as a return.
            // SAFETY: the stack pointer is at a return address.
            answer = unsafe { *(area.sp() as *const usize) };
            area.set_sp(area.sp() + 8);
        }
        // SAFETY: `enter` is the stub of that name, and the machine is not used
        // again until it returns, except by the service routine.
        unsafe {
            (*area.registers()).service = service as *const () as usize;
            (*area.registers()).machine = &raw mut *self as usize;
            std::mem::transmute::<usize, extern "C" fn(usize, usize)>(enter)(area.base, answer);
        }
        match self.jit().stop.is_some() {
            true => self.jit().stop.take().map_or(Ok(()), Err),
            false => Ok(()),
        }
    }
}

/// The service routine. See [`Stubs`].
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
        if let Some(prim) = cell::as_prim(Cell(cell)) {
            machine.stamp_results(prim);
        }
        return answer::RETURN;
    }
    if machine.jit().is_under_valgrind {
        let stack = &machine.threads.running().stack;
        crate::valgrind::make_writable(stack.base() - stack.size_bytes()..machine.area.sp() + 8);
    }
    let step = match Cell(cell) {
        cell::RETURN => Step::Return,
        cell => Step::Call(cell),
    };
    machine.drive(step).unwrap_or_else(|stop| {
        machine.jit().stop = Some(stop);
        answer::LEAVE
    })
}
