//! The primitives of memory transactions. See Note [Transactions].

use super::Machine;
use crate::base::Stop;
use crate::exec::{Cause, MARK, Step, TVar, own_exception};
use lazyvm_fleet::{Prim, Raise};
use lazyvm_gc::Value;
use lazyvm_lir::abi::cell;

impl Machine {
    /// The kinds of the operands have been checked.
    #[inline(always)]
    pub(super) fn transaction_prim(&mut self, prim: Prim) -> Result<Step, Stop> {
        let (area, levels) = (self.mutator.area, self.mutator.transaction.level_count());
        let (first, second) = (area.value(0), area.value(1));
        match prim {
            Prim::StmAtomically if levels == 0 => return Ok(self.enter_level(first, first)),
            Prim::StmAtomically => {
                return self.raise(own_exception(Raise::NestedTransaction));
            }
            _ if levels == 0 => return Err(self.fault_of_caller()),
            Prim::StmAttempt => return Ok(self.enter_level(first, second)),
            Prim::StmCommit if levels > 1 => self.mutator.transaction.merge_level(),
            Prim::StmCommit if self.mutator.transaction.is_stale() => {
                return match self.mutator.can_restart() {
                    true => self.unwind(Cause::Restart((cell::RETURN, Vec::new()))),
                    false => Err(self.fault_of_caller()),
                };
            }
            Prim::StmCommit => {
                let wake = |number| self.threads.wake_watchers(number);
                (self.mutator.transaction).commit(&mut self.mutator.heap, wake)
            }
            _ => {
                // SAFETY: the operand is a live array, and the log does not collect.
                let Some(var) = (unsafe { TVar::of(self.primitives().object(0)) }) else {
                    return Err(self.fault_of_caller());
                };
                match prim {
                    Prim::StmRead => area.set_word(0, self.mutator.transaction.read(var).0),
                    _ => self.mutator.transaction.write(var, second),
                }
            }
        }
        Ok(Step::Return)
    }

    #[inline]
    fn enter_level(&mut self, action: Value, code: Value) -> Step {
        let (mask, depth) = (self.mutator.area.mask(), self.mutator.stack_depth());
        self.mutator.transaction.begin_level(code, mask, depth);
        self.mutator.area.set_values(&[MARK, Value(mask), action]);
        Step::Call(cell::CATCH)
    }
}
