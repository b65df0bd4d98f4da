//! Decides what to inline. A body's size is weighed against what the call's arguments and
//! context would let the simplifier remove from it.
//!
//! Inlining ends because loop breakers stay, no global is inlined into a copy of itself,
//! and depth and total growth are bounded, which also stops self-application.

use super::calls::Application;
use super::env::{Delayed, Value};
use super::facts::Fact;
use super::functions::LocalId;
use super::{Cont, Simplifier, Step};
use crate::groups::exits;
use crate::size;
use crate::summary::Summary;
use crate::unit::{Unit, Uses};
use crate::world::Stage;
use lazyvm_fleet::{Atom, Body, Effect, Function, GlobalId, Inline, Object, Op, Pass, Stmt, Tail};

pub(super) const MAX_DEPTH: u32 = 40;

/// A body that is at most this much larger than its call is always inlined.
pub(super) const TINY: u32 = 5;
/// The size allowed with no discount.
const THRESHOLD: u32 = 20;
/// The size allowed to a piece of a specialised interpreter, and to a function with a single call.
const INTERPRETING: u32 = 1000;
const ONE_USE: u32 = 300;
/// And to a local function with two calls, one of them in a loop.
const LOOP_BODY: u32 = 120;

/// The size allowed to the step of a fused left fold. Only in line can its accumulator be strict.
const FOLD_STEP: u32 = 600;
/// And to a function that takes a tuple apart, and yields another that holds thunks.
const LAZY_STEP: u32 = 200;

/// Discounts for an argument that the callee can do something with.
const KNOWN_FUNCTION: u32 = 60;
const KNOWN_CONSTRUCTOR: u32 = 16;
const SAVED_THUNK: u32 = 8;
const KNOWN_NUMBER: u32 = 4;
/// Discounts for a result that the caller takes apart, calls or folds.
const KNOWN_RESULT: u32 = 20;
const CALLED_RESULT: u32 = 60;
const FUSED_RESULT: u32 = 100;

impl<'w, 'a> Simplifier<'w, 'a> {
    pub(super) fn inline(
        &mut self,
        global: GlobalId,
        unit: &'w Unit,
        call: Application,
    ) -> Step<'w> {
        let function = unit.function().expect("only functions are inlined");
        let frame = self.global_frame(global, unit, call.site);
        self.enter(function, frame, call)
    }

    /// Whether a copy of the body of `global` may be put at this call.
    pub(super) fn may_copy_in(&self, global: GlobalId, call: &Application) -> bool {
        self.world.hints(global).inline != Inline::Never
            && self.frame(call.site.frame).depth < MAX_DEPTH
            && !self.is_within(call.site.frame, global)
    }

    /// The body to put in place of a call of `global`, if that is worth it.
    pub(super) fn unfolding(&mut self, global: GlobalId, call: &Application) -> Option<&'a Unit> {
        if !self.enabled(Pass::Inlining) || !self.may_copy_in(global, call) {
            return None;
        }
        let hinted = self.world.hints(global).inline == Inline::Always;
        // Pieces of an interpreter have the hint from us, and nobody was promised anything.
        let promised = hinted && !self.world.memory.is_interpreting(global);
        let if_hinted = if promised { u32::MAX } else { INTERPRETING };
        let tiny = size::of_call(call.args.len()) + TINY;
        let Some(unit) = self.world.output(global) else {
            // A wrapper on a cycle must not be the one that breaks it.
            let input = self
                .world
                .is_active(global)
                .then(|| self.world.template(global))??;
            let wrapper =
                input.self_mentions == 0 && input.size <= if hinted { if_hinted } else { tiny };
            return (wrapper && input.function().is_some() && self.afford(input.size, promised))
                .then_some(input);
        };
        let summary = self.world.summary(global);
        let allowed = if unit.self_mentions > 0 {
            return None;
        } else if hinted {
            if_hinted
        } else if self.world.is_recursive(global) {
            return None;
        } else if unit.size <= tiny || !summary.returns || self.world.stage == Stage::Tidy {
            tiny
        } else if self.is_only_call(global, call) {
            ONE_USE
        } else {
            self.allowance(unit, unit.function()?, summary, call)
        };
        let growth = unit.size.saturating_sub(size::of_call(call.args.len()));
        (unit.size <= allowed && self.afford(growth, promised)).then_some(unit)
    }

    /// Whether this is a `runST` that may fill an array. In line, nothing would show that its effects
    /// end with it, so it stays a call until invariant work has been shared.
    pub(super) fn is_kept_scope(&self, global: GlobalId, call: &Application) -> bool {
        let runs_action = self.world.output(global).is_some_and(|unit| {
            let applied = unit.param(0).and_then(|param| param.applied_once());
            unit.size <= 2 * TINY && applied == Some((1, Effect::State))
        });
        if !runs_action
            || call.effect != Effect::Pure
            || self.world.stage >= Stage::Late
            || self.runs_once
            || !self.enabled(Pass::FullLaziness)
                && self.world.hints(self.global).inline != Inline::Always
        {
            return false;
        }
        match self.delayed(call.args[0]) {
            Some((Delayed::Fun(function), _)) => may_repeat_effects(&function.body),
            Some((Delayed::Thunk(_) | Delayed::Partial(_), _)) => true,
            _ => false,
        }
    }

    fn afford(&mut self, growth: u32, promised: bool) -> bool {
        self.spend(growth + 1) || promised && self.world.memory.draw_on_reserve(growth + 1)
    }

    /// Whether nothing else calls `global`, and the caller does not count on staying small.
    fn is_only_call(&self, global: GlobalId, call: &Application) -> bool {
        let may_grow = self.input_size > THRESHOLD || self.world.has_one_use(self.global);
        matches!(self.world.stage, Stage::Main | Stage::Late)
            && self.world.has_one_use(global)
            && self.frame(call.site.frame).depth == 0
            && self.world.hints(self.global).inline != Inline::Always
            && may_grow
            && (!self.runs_once || call.args.iter().any(|&arg| self.is_function(arg)))
    }

    pub(super) fn should_inline_local(&mut self, id: LocalId, call: &Application) -> bool {
        let local = self.local(id);
        let (function, frame) = (local.function, local.site.frame);
        let least = if local.is_loop_body { LOOP_BODY } else { 0 };
        if !self.enabled(Pass::Inlining) || self.frame(call.site.frame).depth >= MAX_DEPTH {
            return false;
        }
        let allowed = match self.world.stage {
            Stage::Tidy => TINY,
            _ => {
                least.max(self.allowance(self.frame(frame).unit, function, Summary::UNKNOWN, call))
            }
        };
        let mut room = allowed;
        self.body_fits(&function.body, frame, &mut room, false)
            .is_some()
            && self.spend(allowed - room + 1)
    }

    /// The greatest size at which inlining `function` at this call pays.
    fn allowance(
        &mut self,
        unit: &Unit,
        function: &Function,
        summary: Summary,
        call: &Application,
    ) -> u32 {
        if self.world.stage < Stage::Late && is_fold_step(function) {
            return FOLD_STEP;
        }
        if self.world.stage == Stage::Main && !self.runs_once && accumulates_lazily(function) {
            return LAZY_STEP;
        }
        let mut discount = 0;
        for (&param, &arg) in function.params.iter().zip(&call.args) {
            discount += self.argument_discount(arg, unit.occurrence(param).uses);
        }
        let applied = call.args.len() > function.params.len();
        // Only a constant that is visibly a function can become one.
        let defines_constant = self.is_constant && call.cont == super::RETURN;
        discount += match self.cont(call.cont) {
            _ if summary.makes_function && (applied || defines_constant) => CALLED_RESULT,
            Cont::Fold { .. } if summary.makes_list => FUSED_RESULT,
            Cont::Bind {
                vars: [var], rest, ..
            } if summary.makes_data => {
                let uses = self.occurrence(rest.frame, *var).uses;
                if uses.has(Uses::CASED | Uses::INSPECTED) {
                    KNOWN_RESULT
                } else {
                    0
                }
            }
            _ => 0,
        };
        // Next to a loop the call costs little, and in code that runs once nothing does.
        let allowed = match (summary.loops, self.runs_once) {
            (_, true) if discount < KNOWN_FUNCTION => TINY,
            (true, _) => discount / 2,
            _ => THRESHOLD + discount,
        };
        size::of_call(call.args.len())
            + if self.world.stage == Stage::Quick {
                allowed / 2
            } else {
                allowed
            }
    }

    fn argument_discount(&mut self, arg: Value, uses: Uses) -> u32 {
        let (wanted, discount) = match (arg, self.delayed(arg)) {
            _ if self.is_function(arg) => (Uses::CALLED, KNOWN_FUNCTION),
            (_, Some((Delayed::Thunk(_), _))) => (Uses::EVALUATED, SAVED_THUNK),
            (_, Some((Delayed::Con(..), _))) => (Uses::CASED, KNOWN_CONSTRUCTOR),
            (Value::Atom(Atom::Int(_) | Atom::Float(_)), _) | (_, Some((Delayed::Box(..), _))) => {
                (Uses::INSPECTED | Uses::CASED, KNOWN_NUMBER)
            }
            (Value::Atom(atom), _) => match self.fact(atom) {
                Fact::Con(..) => (Uses::CASED, KNOWN_CONSTRUCTOR),
                Fact::Boxed(_) => (Uses::INSPECTED, KNOWN_NUMBER),
                _ => return 0,
            },
            _ => return 0,
        };
        if uses.has(wanted) { discount } else { 0 }
    }
}

/// Whether a function opens a parameter, and returns the same constructor around a new thunk. Only
/// the loop that calls it can show that the thunk is needed.
fn accumulates_lazily(function: &Function) -> bool {
    let body = &function.body;
    let Tail::Case(case) = &body.tail else {
        return false;
    };
    let is_param = |atom: Atom| (atom.as_var()).is_some_and(|it| function.params.contains(&it));
    let opens_param = body.stmts.iter().any(|stmt| {
        matches!(stmt, Stmt::Let { vars, op: Op::Eval(source), .. }
            if case.value == vars[0].into() && is_param(*source))
    });
    let ([alt], None, true) = (&case.alts[..], &case.default, opens_param) else {
        return false;
    };
    let (mut has_thunk, mut rebuilds) = (false, false);
    exits(body, &mut |body| {
        for binding in body.stmts.iter().flat_map(Stmt::bindings) {
            has_thunk |= matches!(binding.object, Object::Thunk(_));
            rebuilds |= matches!(binding.object, Object::Con(con, _) if con == alt.con && con.name == alt.con.name)
                && matches!(&body.tail, Tail::Return(atoms) if atoms[..] == [binding.var.into()]);
        }
    });
    has_thunk && rebuilds
}

fn may_repeat_effects(body: &Body) -> bool {
    let mut repeats = false;
    exits(body, &mut |body| {
        repeats |= body.calls().any(|call| call.effect != Effect::Pure)
            || body.stmts.iter().any(|stmt| matches!(stmt, Stmt::Loop(_)));
    });
    repeats
}

/// Whether a function only makes a thunk and passes it to one of its parameters, as
/// `\x k acc -> k (f acc x)` does. It may take its last parameters by way of an inner function.
fn is_fold_step(function: &Function) -> bool {
    fn object(body: &Body, atom: Atom) -> Option<&Object> {
        let mut bindings = body.stmts.iter().flat_map(Stmt::bindings);
        Some(&bindings.find(|it| atom == it.var.into())?.object)
    }
    let body = match &function.body.tail {
        Tail::Return(atoms) => match atoms.first().and_then(|&it| object(&function.body, it)) {
            Some(Object::Fun(inner)) if inner.one_shot => &inner.body,
            _ => return false,
        },
        _ => &function.body,
    };
    let Tail::Call(call, _) = &body.tail else {
        return false;
    };
    let is_param = |atom: Atom| {
        atom.as_var()
            .is_some_and(|it| function.params.contains(&it))
    };
    let evaluates_callee = |stmt: &Stmt| {
        matches!(stmt, Stmt::Let { vars, op: Op::Eval(source), .. }
            if call.callee == vars[0].into() && is_param(*source))
    };
    body.stmts.len() <= 2
        && (is_param(call.callee) || body.stmts.iter().any(evaluates_callee))
        && matches!(call.args[..], [arg] if matches!(object(body, arg), Some(Object::Thunk(_))))
}
