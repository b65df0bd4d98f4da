//! Enters machine code, and serves it when it comes back. See Note [One loop].

use super::Machine;
use crate::base::{Stop, valgrind};
use crate::exec::{Step, quick_prim};
use crate::tier::Jit;
use lazyvm_gc::{Cell, Value};
use lazyvm_lir::abi::{answer, cell};

impl Machine {
    #[inline]
    pub(super) fn jit(&mut self) -> &mut Jit {
        self.jit.as_mut().expect("the JIT is on")
    }

    /// Goes on as [`Machine::drive`] has answered, until the guest leaves or stops.
    #[inline(always)]
    pub(super) fn run_native(&mut self, mut answer: usize) -> Result<(), Stop> {
        let (enter, area) = (self.jit().enter(), self.mutator.area);
        if answer == answer::RETURN {
            // The processor can predict this as a jump, but not as a return.
            answer = self.mutator.return_address();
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

/// The service routine. See [`lazyvm_x64::Stubs`].
extern "C" fn service(machine: &mut Machine, cell: u32) -> usize {
    let area = machine.mutator.area;
    // Arithmetic comes often enough to skip the loop.
    let quick = cell::as_prim(Cell(cell)).and_then(|prim| match prim.is_scalar() {
        true => quick_prim(prim, [area.word(0), area.word(1)]).map(|result| [result, 0]),
        false => machine.primitives().quick_integer_prim(prim),
    });
    if let Some(results) = quick {
        area.set_values(&results.map(Value));
        if let Some(prim) = cell::as_prim(Cell(cell)) {
            machine.observer.stamp_results(area, prim);
        }
        return answer::RETURN;
    }
    if machine.jit().is_under_valgrind {
        let stack = &machine.mutator.stack;
        valgrind::make_writable(stack.base() - stack.size_bytes()..area.sp() + 8);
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
