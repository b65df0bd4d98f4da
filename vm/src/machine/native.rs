//! Enters machine code, and serves it when it comes back. See Note [One loop].

use super::Machine;
use crate::base::{Stop, valgrind};
use crate::exec::{Step, quick_prim};
use crate::tier::Jit;
use lazyvm_fleet::{Kind, Prim};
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

    /// Goes on from what a call of `cell` has come to, and yields the service routine's answer.
    #[inline(never)]
    fn serve(&mut self, outcome: Result<Step, Stop>, cell: Cell) -> usize {
        if self.jit().is_under_valgrind {
            let (stack, sp) = (&self.mutator.stack, self.mutator.area.sp());
            valgrind::make_writable(stack.base() - stack.size_bytes()..sp + 8);
        }
        let step = outcome.inspect_err(|_| self.unfinished = Some(cell));
        step.and_then(|step| self.drive(step))
            .unwrap_or_else(|stop| {
                self.jit().stop = Some(stop);
                answer::LEAVE
            })
    }
}

/// The service routine. See [`lazyvm_x64::Stubs`]. Arithmetic, MVars and transactions come often
/// enough to skip [`Machine::drive`].
extern "C" fn service(machine: &mut Machine, cell: u32) -> usize {
    use Prim::*;
    let (cell, area) = (Cell(cell), machine.mutator.area);
    let Some(prim) = cell::as_prim(cell) else {
        return match cell {
            cell::RETURN => machine.serve(Ok(Step::Return), cell),
            _ => machine.serve(Ok(Step::Call(cell)), cell),
        };
    };
    let may_skip = !machine.jit().is_under_valgrind;
    let mut first_is = |kind| may_skip && machine.primitives().live(0).has_kind(kind);
    let outcome = match prim {
        StmAtomically | StmAttempt | StmCommit if may_skip => machine.transaction_prim(prim),
        StmRead | StmWrite if first_is(Kind::Array) => machine.transaction_prim(prim),
        MVarTake | MVarRead | MVarPut if first_is(Kind::MVar) => {
            return match machine.mvar_prim(prim) {
                Ok(Step::Return) => answer::RETURN,
                outcome => machine.serve(outcome, cell),
            };
        }
        _ => {
            let quick = match prim.is_scalar() {
                true => quick_prim(prim, [area.word(0), area.word(1)]).map(|result| [result, 0]),
                false => machine.primitives().quick_integer_prim(prim),
            };
            let Some(results) = quick else {
                return machine.serve(Ok(Step::Call(cell)), cell);
            };
            area.set_values(&results.map(Value));
            machine.observer.stamp_results(area, prim);
            return answer::RETURN;
        }
    };
    match outcome {
        Ok(Step::Return) => answer::RETURN,
        Ok(Step::Call(cell::CATCH)) if machine.jit().has_machine_code(area, cell::CATCH) => {
            machine.jit().address(area, cell::CATCH)
        }
        _ => machine.serve(outcome, cell),
    }
}
