//! Enters machine code, and serves it when it comes back. See Note [One loop].

use super::{Machine, leaf};
use crate::base::{Stop, valgrind};
use crate::exec::{Step, own_exception, quick_prim};
use crate::tier::Jit;
use lazyvm_fleet::{Kind, Prim};
use lazyvm_gc::Cell;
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
        // again until it returns, except by the service routine and the leaves.
        unsafe {
            (*area.registers()).service = service as *const () as usize;
            (*area.registers()).leaves = leaf::ADDRESSES.as_ptr() as usize;
            (*area.registers()).machine = &raw mut *self as usize;
            std::mem::transmute::<usize, extern "C" fn(usize, usize)>(enter)(area.base, answer);
        }
        match self.jit().stop.is_some() {
            true => self.jit().stop.take().map_or(Ok(()), Err),
            false => Ok(()),
        }
    }

    /// The service routine's answer when the registers hold the call of a handler.
    #[inline(always)]
    fn enter_handler(&mut self) -> usize {
        let (area, jit) = (self.mutator.area, self.jit());
        match jit.has_machine_code(area, cell::RUN_HANDLER) && !jit.is_under_valgrind {
            true => jit.address(area, cell::RUN_HANDLER),
            false => self.serve(Ok(Step::Call(cell::RUN_HANDLER)), cell::RAISE),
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

/// The service routine. See [`lazyvm_x64::Stubs`]. What comes often skips [`Machine::drive`].
extern "C" fn service(machine: &mut Machine, cell: u32) -> usize {
    match Cell(cell) {
        cell::RAISE => raise::<false>(machine),
        cell::RAISE_AGAIN => raise::<true>(machine),
        _ => try_leaf(machine, cell),
    }
}

#[inline(never)]
extern "C" fn try_leaf(machine: &mut Machine, cell: u32) -> usize {
    match cell::as_prim(Cell(cell)).and_then(leaf::of) {
        Some(leaf) if leaf(machine) => answer::RETURN,
        _ => serve_any(machine, cell),
    }
}

#[inline(never)]
extern "C" fn raise<const AGAIN: bool>(machine: &mut Machine) -> usize {
    if AGAIN {
        machine.keep_trace();
    }
    let exception = machine.mutator.area.value(0);
    if machine.raise_to_handler(exception) {
        return machine.enter_handler();
    }
    serve_any(machine, cell::RAISE.0)
}

#[inline(never)]
extern "C" fn serve_any(machine: &mut Machine, cell: u32) -> usize {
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
        ThreadThrow if may_skip => machine.throw_to(),
        StmRead | StmWrite if first_is(Kind::Array) => machine.transaction_prim(prim),
        MVarTake | MVarRead | MVarPut if first_is(Kind::MVar) => {
            return match machine.mvar_prim(prim) {
                Ok(Step::Return) => answer::RETURN,
                outcome => machine.serve(outcome, cell),
            };
        }
        _ => {
            let operands = [area.word(0), area.word(1)];
            let Some(result) = prim
                .is_scalar()
                .then(|| quick_prim(prim, operands))
                .flatten()
            else {
                if prim.is_scalar()
                    && let Err(error) = prim.apply(operands)
                {
                    area.set_word(0, own_exception(error).0);
                    return raise::<false>(machine);
                }
                return machine.serve(Ok(Step::Call(cell)), cell);
            };
            area.set_word(0, result);
            return answer::RETURN;
        }
    };
    match outcome {
        Ok(Step::Return) => answer::RETURN,
        Ok(Step::Call(cell::CATCH)) if machine.jit().has_machine_code(area, cell::CATCH) => {
            machine.jit().address(area, cell::CATCH)
        }
        Ok(Step::Call(cell::RUN_HANDLER)) => machine.enter_handler(),
        _ => machine.serve(outcome, cell),
    }
}
