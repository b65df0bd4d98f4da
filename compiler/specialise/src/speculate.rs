//! Evaluates thunks before the program has asked for them.
//!
//! Note [Speculation]
//! The program may never need a thunk, so evaluating it early must leave no trace. A speculation
//! writes no code, uses no reference but its own, and has a bounded number of steps. If it would
//! raise, needs a dynamic value or runs out of steps, the heap is put back, and the thunk stays
//! a thunk. A thunk is *settled* if its value, and the new thunks in that, are finite.

use crate::code::CodeId;
use crate::machine::{Control, Exit};
use crate::report::Cause;
use crate::value::{Kind, LocalId, Value, Values};
use crate::{Specialiser, Step, Stop};
use lazyvm_fleet::{Con, Effect, Pos};
use rustc_hash::{FxHashMap, FxHashSet};

/// How far a speculation may go.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub steps: u64,
    /// The thunks that may be evaluated inside its result.
    pub thunks: usize,
}

#[derive(Default)]
pub struct Speculation {
    pub depth: usize,
    /// What the latest one to fail came up against.
    pub obstacle: Cause,
    /// For code and the place that uses it, the steps that were not enough.
    costly: FxHashMap<(CodeId, Pos), u64>,
    /// Thunks whose values had no end in sight.
    endless: FxHashSet<(CodeId, Pos)>,
}

impl Speculation {
    pub fn is_active(&self) -> bool {
        self.depth > 0
    }
}

impl<'p> Specialiser<'p> {
    /// For what is not a constant, and so may be tried again and again.
    pub(crate) fn local_allowance(&self) -> Allowance {
        Allowance {
            steps: self.step_limit() / 20,
            thunks: 256,
        }
    }

    /// Runs `work` as a speculation, whose steps do not count against the computation around it.
    pub(crate) fn attempt<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Step<T>,
    ) -> Step<T> {
        let (start, outer, place) = (self.clock, self.deadline, (self.pos, self.here));
        let (mark, lineage) = (self.heap.mark(), self.pass.promises.lineage);
        self.speculation.depth += 1;
        self.deadline = start + steps;
        let outcome = work(self);
        self.speculation.depth -= 1;
        self.deadline = outer + (self.clock - start);
        (self.pos, self.here) = place;
        match outcome {
            Ok(_) => self.heap.keep(mark),
            Err(_) => {
                self.heap.undo(mark);
                self.pass.promises.lineage = lineage;
            }
        }
        outcome
    }

    /// As [`Self::attempt`], unless the same code has already run out of as many steps.
    fn attempt_code<T>(
        &mut self,
        site: (CodeId, Pos),
        steps: u64,
        work: impl FnOnce(&mut Self) -> Step<T>,
    ) -> Step<T> {
        if (self.speculation.costly.get(&site)).is_some_and(|&tried| tried >= steps) {
            return Err(Stop::OutOfSteps);
        }
        let outcome = self.attempt(steps, work);
        if let Err(Stop::OutOfSteps) = outcome {
            self.speculation.costly.insert(site, steps);
        }
        outcome
    }

    fn thunk_site(&self, value: Value) -> Option<(CodeId, Pos)> {
        let Value::Local(id) = self.resolve(value) else {
            return None;
        };
        match self.heap[id].kind {
            Kind::Thunk(code) => Some((code, self.heap[id].at)),
            _ => None,
        }
    }

    fn speculate(&mut self, thunk: Value, site: (CodeId, Pos), steps: u64) -> Step<Exit> {
        self.attempt_code(site, steps, |this| {
            this.drive(Control::Eval(thunk), Vec::new())
        })
    }

    /// Whether a local thunk turns out to have a static value.
    pub(crate) fn try_eval(&mut self, thunk: Value) -> bool {
        let steps = self.local_allowance().steps;
        let outcome = self
            .thunk_site(thunk)
            .map(|it| self.speculate(thunk, it, steps));
        matches!(outcome, Some(Ok(Exit::Results(_))))
    }

    /// Does what the collector would, so that a static constructor does not keep a field alive
    /// that nothing needs. See Note [Selector thunks].
    pub(crate) fn reduce_selectors(&mut self, value: Value) {
        if self.as_selector(value).is_none() {
            return;
        }
        let (mut work, mut seen) = (vec![value], FxHashSet::default());
        while let Some(&top) = work.last() {
            let Some((id, source, con, index)) = self.as_selector(top) else {
                work.pop();
                continue;
            };
            if self.kind(source) == Some(Kind::Con(con))
                && self.resolve(self.fields(source)[index]) != Value::Local(id)
            {
                self.heap.replace(id, self.fields(source)[index]);
            } else if seen.insert(id) {
                work.push(source);
            } else {
                work.pop();
            }
        }
    }

    /// A local selector thunk, what it selects from, the constructor and the field.
    pub(crate) fn as_selector(&self, value: Value) -> Option<(LocalId, Value, Con, usize)> {
        let Value::Local(id) = self.resolve(value) else {
            return None;
        };
        let (Kind::Thunk(code), &[source]) = (self.heap[id].kind, &self.heap[id].fields[..]) else {
            return None;
        };
        let (_, con, index) = self.codes[code].body.as_selector()?;
        Some((id, self.resolve(source), con, index))
    }

    /// Evaluates a local thunk and those in its value, if that comes to an end.
    pub(crate) fn settle(&mut self, value: Value) {
        self.reduce_selectors(value);
        let site = self.thunk_site(value);
        let Some(site) = site.filter(|site| !self.speculation.endless.contains(site)) else {
            return;
        };
        let (allowance, first) = (self.local_allowance(), self.heap.next_id());
        _ = self.attempt(allowance.steps, |this| {
            this.speculate(value, site, allowance.steps)?;
            let outcome = this.settle_parts(&[value], first, allowance);
            if let Err(Stop::OutOfSteps) = outcome {
                this.speculation.endless.insert(site);
            }
            outcome
        });
    }

    /// Evaluates what it can of the thunks in `values` that were made from `first` on.
    pub(crate) fn settle_parts(
        &mut self,
        values: &[Value],
        first: LocalId,
        allowance: Allowance,
    ) -> Step<()> {
        let (mut work, mut seen) = (values.to_vec(), FxHashSet::default());
        let (end, mut thunks) = (self.clock + 2 * allowance.steps, 0);
        while let Some(value) = work.pop() {
            self.reduce_selectors(value);
            let value = self.resolve(value);
            if !matches!(value, Value::Local(id) if id >= first && seen.insert(id)) {
                continue;
            }
            self.clock += 1;
            let Some(site) = self.thunk_site(value) else {
                work.extend(self.fields(value).into_iter().rev());
                continue;
            };
            thunks += 1;
            if thunks > allowance.thunks || self.clock > end {
                return Err(Stop::OutOfSteps);
            }
            match self.speculate(value, site, self.local_allowance().steps) {
                Ok(_) => work.push(value),
                Err(Stop::Busy) => return Err(Stop::Busy),
                Err(_) => {}
            }
        }
        Ok(())
    }

    /// The results of a call that needs nothing dynamic. Unless they are about to be
    /// `consumed`, they must also settle.
    pub(crate) fn try_call(
        &mut self,
        code: CodeId,
        callee: Value,
        args: &[Value],
        effect: Effect,
        is_consumed: bool,
    ) -> Option<Values> {
        let (allowance, first) = (self.local_allowance(), self.heap.next_id());
        let call = Control::Apply(callee, args.into(), effect);
        let outcome = self.attempt_code((code, self.here), allowance.steps, |this| {
            let Exit::Results(results) = this.drive(call, Vec::new())? else {
                return Err(Stop::Dynamic);
            };
            if !is_consumed {
                (this.settle_parts(&results, first, allowance)).map_err(|_| Stop::Dynamic)?;
            }
            Ok(results)
        });
        outcome.ok()
    }
}
