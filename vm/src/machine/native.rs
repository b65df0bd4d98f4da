//! Enters machine code, and serves it when it comes back. See Note [One loop].

use super::Machine;
use crate::base::{Stop, valgrind};
use crate::exec::{Cause, Step, own_exception, quick_prim};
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

/// The service routine. See [`lazyvm_x64::Stubs`]. What comes often skips [`Machine::drive`], and
/// the briefest primitives each have a function, which saves only the registers that it needs.
extern "C" fn service(machine: &mut Machine, cell: u32) -> usize {
    macro_rules! each_by {
        ($($function:ident: $($prim:ident)+;)+) => {
            match cell::as_prim(Cell(cell)) {
                $($(Some(Prim::$prim) => $function::<{ Prim::$prim as usize }>(machine),)+)+
                _ => serve_any(machine, cell),
            }
        };
    }
    if cell::as_prim(Cell(cell)) == Some(Prim::MaskSet) {
        return set_mask(machine, cell);
    }
    if Cell(cell) == cell::RAISE {
        return raise(machine);
    }
    each_by! {
        on_thread: ThreadSelf ThreadHandle ThreadThrow SysKeepTrace;
        on_range: ArrayNew ArrayCopy BytesNew BytesCopy BytesFill BytesCompare BytesJoin;
        scan: BytesFind BytesFindLast BytesSearch BytesCount BytesValidUtf8;
        on_integers: IntegerAdd IntegerSub IntegerMul IntegerQuot IntegerRem IntegerDiv IntegerMod
            IntegerQuotRem IntegerDivMod IntegerGcd IntegerEq IntegerNe IntegerLt IntegerLe
            IntegerAnd IntegerOr IntegerXor IntegerShl IntegerShr IntegerTestBit IntegerPopCount
            IntegerBitLength IntegerShow IntegerToFloat FloatEncode IntBox IntegerFromWord;
    }
}

#[inline(never)]
extern "C" fn on_range<const PRIM: usize>(machine: &mut Machine) -> usize {
    let (prim, area) = (Prim::ALL[PRIM], machine.mutator.area);
    let Some([result, _]) = machine.primitives().quick_object_prim(prim) else {
        return serve_any(machine, cell::prim(prim).0);
    };
    area.set_word(0, result);
    if matches!(prim, Prim::ArrayNew | Prim::BytesNew | Prim::BytesJoin) {
        machine.observer.stamp_results(area, prim);
    }
    answer::RETURN
}

#[inline(never)]
extern "C" fn on_integers<const PRIM: usize>(machine: &mut Machine) -> usize {
    let (prim, area) = (Prim::ALL[PRIM], machine.mutator.area);
    let Some(results) = machine.primitives().quick_integer_prim(prim) else {
        return serve_any(machine, cell::prim(prim).0);
    };
    area.set_values(&results.map(Value));
    machine.observer.stamp_results(area, prim);
    answer::RETURN
}

#[inline(never)]
extern "C" fn scan<const PRIM: usize>(machine: &mut Machine) -> usize {
    let (prim, operands) = (Prim::ALL[PRIM], machine.primitives());
    let is_bytes = |index| operands.live(index).has_kind(Kind::Bytes);
    if !is_bytes(0) || prim == Prim::BytesSearch && !is_bytes(3) {
        return serve_any(machine, cell::prim(prim).0);
    }
    match machine.scan_prim(prim) {
        Ok(Step::Return) => answer::RETURN,
        outcome => machine.serve(outcome, cell::prim(prim)),
    }
}

#[inline(never)]
extern "C" fn on_thread<const PRIM: usize>(machine: &mut Machine) -> usize {
    let (prim, area) = (Prim::ALL[PRIM], machine.mutator.area);
    if machine.jit().is_under_valgrind {
        return serve_any(machine, cell::prim(prim).0);
    }
    match machine.thread_prim(prim) {
        Ok(Step::Return) => answer::RETURN,
        Ok(Step::Call(cell::RUN_HANDLER))
            if machine.jit().has_machine_code(area, cell::RUN_HANDLER) =>
        {
            machine.jit().address(area, cell::RUN_HANDLER)
        }
        outcome => machine.serve(outcome, cell::prim(prim)),
    }
}

#[inline(always)]
fn set_mask(machine: &mut Machine, cell: u32) -> usize {
    let area = machine.mutator.area;
    if area.word(0) == 0 && machine.threads.has_thrown() {
        return serve_any(machine, cell);
    }
    area.set_mask(area.word(0).min(2));
    answer::RETURN
}

#[inline(never)]
extern "C" fn raise(machine: &mut Machine) -> usize {
    if machine.jit().is_under_valgrind {
        return serve_any(machine, cell::RAISE.0);
    }
    let area = machine.mutator.area;
    let exception = area.value(0);
    let outcome = if !machine.raise_to_handler(exception) {
        machine.unwind(Cause::Raise(exception))
    } else if machine.jit().has_machine_code(area, cell::RUN_HANDLER) {
        return machine.jit().address(area, cell::RUN_HANDLER);
    } else {
        Ok(Step::Call(cell::RUN_HANDLER))
    };
    machine.serve(outcome, cell::RAISE)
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
                    return raise(machine);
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
        _ => machine.serve(outcome, cell),
    }
}
