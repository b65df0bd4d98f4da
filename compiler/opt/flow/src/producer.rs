//! Producers: cheap functions that call themselves only from inside thunks, like
//! `append`, `map` and `enumFromTo`.
//!
//! Such a thunk is cheap too once the call is replaced by the function's body. A
//! producer can therefore run a few steps ahead, for as long as its input is ready,
//! and build one thunk for every few cells. The work that may be wasted is bounded.

use crate::cheap::{costs_at_most, evaluated};
use crate::copy::{Copies, is_small};
use lazyvm_demand::block::own_bodies;
use lazyvm_fleet::{Atom, Body, Call, Effect, Function, Op, Stmt, Supply, Tail, Var, Vars};

/// The greatest size of a producer.
const SIZE: usize = 32;
/// The most that the steps ahead may cost together, as `cheap` counts.
const COST_AHEAD: usize = 44;
/// How far ahead a list producer may run. Runs of four and two cells stay in step
/// with each other, so that flow analysis can tell where a run ends.
const STEPS_AHEAD: [usize; 2] = [3, 1];

pub struct Producer {
    name: Atom,
    params: Vars,
    body: Body,
    /// How many more steps may be unrolled here.
    pub ahead: usize,
}

impl Producer {
    pub fn new(name: Atom, function: &Function) -> Option<Producer> {
        if !is_small(&function.body, SIZE) {
            return None;
        }
        let mut mentions = 0;
        (function.body).all_atoms(&mut |&atom| mentions += usize::from(atom == name));
        let affordable = |steps: &usize| {
            costs_at_most(&function.body, COST_AHEAD / steps.max(&mentions), &|_| {
                false
            })
        };
        let ahead = match mentions {
            1 => STEPS_AHEAD.into_iter().find(affordable)?,
            2 => Some(1).filter(affordable)?,
            _ => return None,
        };
        Some(Producer {
            name,
            params: function.params.clone(),
            body: function.body.clone(),
            ahead,
        })
    }

    pub fn is_called(&self, call: &Call) -> bool {
        (call.callee, call.args.len(), call.effect) == (self.name, self.params.len(), Effect::Pure)
    }

    /// Replaces the tail calls of this function in a thunk's body by its own body.
    pub fn unroll(&self, body: &mut Body, copies: &mut Copies, supply: &mut Supply) {
        for join in body.stmts.iter_mut().flat_map(Stmt::joins_mut) {
            self.unroll(&mut join.body, copies, supply);
        }
        (body.tail).branches_mut(&mut |branch| self.unroll(branch, copies, supply));
        let Tail::Call(call, pos) = &body.tail else {
            return;
        };
        if self.is_called(call) {
            let mut replaced = Vec::new();
            for (&param, &(mut arg)) in self.params.iter().zip(&call.args) {
                // This `eval` will become a test, made before any field is read.
                if self.evaluates(param) {
                    let value = supply.var(param.rep());
                    body.stmts.push(Stmt::bind(value, Op::Eval(arg), *pos));
                    arg = value.into();
                }
                replaced.push((param, arg));
            }
            let step = copies.body(&self.body, &replaced, supply);
            body.stmts.extend(step.stmts);
            body.tail = step.tail;
        }
    }

    fn evaluates(&self, param: Var) -> bool {
        let mut found = false;
        own_bodies(&self.body, &mut |body| {
            found |= evaluated(body).any(|var| var == param)
        });
        found
    }
}
