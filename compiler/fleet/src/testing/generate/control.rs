//! Generates statements and control flow: calls, branches, join points, loops and recursion.

use super::types::{self, BOOL, INT, LAZY_INTEGER, Slot, Type};
use super::values::masked;
use super::{CONS, Callable, Generator, Item};
use crate::{Atom, Body, Builder, Call, Effect, Label, Op, Prim, Rep, Tail, limits};

/// What a loop's body is expected to cost. It sets how often the loop goes round.
const ITERATION_COST: u64 = 100;

/// More variables than there are registers.
const CROWD: usize = 24;

/// How a block ends.
#[derive(Clone)]
pub struct End {
    target: Target,
    slots: Vec<Slot>,
    /// Values from this item of the scope on may be mixed into the results, which keeps them live.
    first_mixed: usize,
}

#[derive(Clone, Copy)]
pub enum Target {
    Return,
    Jump(Label),
    /// Goes round a loop, with this counter.
    Repeat(Label, Atom),
    /// Calls a function of the recursive group, with this counter.
    Recurse(Atom, Atom),
}

impl Generator {
    pub fn end(&self, target: Target, slots: &[Slot]) -> End {
        End {
            target,
            slots: slots.into(),
            first_mixed: self.scope.len(),
        }
    }

    /// The body of a local function or thunk.
    pub fn returning(
        &mut self,
        b: &mut Builder,
        args: &[Atom],
        params: &[Slot],
        results: &[Slot],
    ) -> Tail {
        let (end, count) = (
            self.end(Target::Return, results),
            self.choose(&[0, 0, 1, 2]),
        );
        self.bind_all(args, params);
        self.block(b, count, &end)
    }

    /// Up to `count` statements, and a tail.
    pub fn block(&mut self, b: &mut Builder, count: usize, end: &End) -> Tail {
        for left in (0..count).rev() {
            match self.random.u8(..12) {
                _ if self.is_exhausted() => break,
                0 | 1 => return self.diamond(b, left, end),
                2 if self.remaining() > 2 * ITERATION_COST => {
                    return self.counted_loop(b, left, end);
                }
                3 if left == 0 => return self.branch(b, end),
                _ => self.statement(b),
            }
        }
        self.finish(b, end)
    }

    pub fn statement(&mut self, b: &mut Builder) {
        match self.random.u8(..24) {
            0..5 => {
                if let Some((function, args)) = self.known_call(b, |_| true) {
                    let results =
                        b.op(Op::Call(Call::new(function.effect, function.callee, &args)));
                    self.bind_all(&results, &function.results);
                }
            }
            5 => self.local_function(b),
            6 if self.remaining() > 2 * ITERATION_COST => self.recursion(b),
            7 | 8 => self.select(b),
            9..12 => self.mutation(b),
            12..15 if self.context.may_do_io => self.io(b),
            15 if self.depth < 3 && self.shape.width >= CROWD => self.crowd(b),
            _ => {
                let slot = self.slot();
                let mut value = self.fresh(b, slot);
                if self.one_in(8) {
                    value = b.op(Op::Move(value))[0];
                }
                self.bind(value, slot);
            }
        }
    }

    fn crowd(&mut self, b: &mut Builder) {
        let (prim, ty) = self.choose(&[
            (Prim::IntSub, Type::Int),
            (Prim::FloatAdd, Type::Float),
            (Prim::IntBox, Type::Integer),
        ]);
        for _ in 0..CROWD {
            self.context.spent += 1;
            let value = self.prim(b, prim);
            self.bind(value, Slot::strict(ty));
        }
    }

    fn finish(&mut self, b: &mut Builder, end: &End) -> Tail {
        if let Target::Return = end.target
            // Its arguments may be closures that end in such calls too, so their depth needs a bound.
            && (2..=2 * self.shape.depth).contains(&self.depth)
            && let Some(tail) = self.tail_call(b, &end.slots)
        {
            return tail;
        }
        let mut atoms = self.values(b, &end.slots);
        if let Some(index) = end
            .slots
            .iter()
            .position(|slot| matches!(slot.ty, Type::Int | Type::Integer))
        {
            let mut live = self.values_from(end.first_mixed);
            live.retain(|(_, slot)| !(slot.is_lazy && self.one_in(3)));
            if end.slots[index].ty == Type::Int {
                atoms[index] = self.mix(b, atoms[index], &live);
            } else if !end.slots[index].is_lazy && !live.is_empty() && self.one_in(2) {
                let digest = self.mix(b, Atom::Int(0), &live);
                let boxed = b.prim(Prim::IntBox, &[digest]);
                atoms[index] = b.prim(Prim::IntegerAdd, &[atoms[index], boxed]);
            }
        }
        let after = |counter: Atom| [&[counter], &atoms[..]].concat();
        match end.target {
            Target::Return => b.ret(&atoms),
            Target::Jump(label) => b.jump(label, &atoms),
            Target::Repeat(label, counter) => b.jump(label, &after(counter)),
            Target::Recurse(callee, counter) => b.tail_call(Effect::Pure, callee, &after(counter)),
        }
    }

    /// Sometimes ends a function or thunk with a call or an `eval`.
    fn tail_call(&mut self, b: &mut Builder, results: &[Slot]) -> Option<Tail> {
        match (self.random.u8(..6), results) {
            (0, &[Slot { ty, .. }]) if ty.rep() == Rep::Val && ty != Type::Poison => {
                let (value, _) = self.pick(|other| other == ty)?;
                Some(b.tail_eval(value))
            }
            (
                1,
                [
                    Slot {
                        ty: Type::Integer, ..
                    },
                ],
            ) if self.afford(types::CALL_COST[0]) => {
                let function = self.value(b, Slot::strict(Type::Function { arity: 2, order: 0 }));
                let args = self.values(b, &[LAZY_INTEGER; 2]);
                Some(b.tail_call(Effect::Pure, function, &args))
            }
            (2 | 3, _) => {
                let fits = |(given, wanted): (&Slot, &Slot)| {
                    given.ty == wanted.ty && given.is_lazy <= wanted.is_lazy
                };
                let suits = |f: &Callable| {
                    f.results.len() == results.len() && f.results.iter().zip(results).all(fits)
                };
                let (function, args) = self.known_call(b, suits)?;
                Some(b.tail_call(function.effect, function.callee, &args))
            }
            _ => None,
        }
    }

    /// Pays for a function in scope, and makes its arguments.
    fn known_call(
        &mut self,
        b: &mut Builder,
        suits: impl Fn(&Callable) -> bool,
    ) -> Option<(Callable, Vec<Atom>)> {
        let usable = self.scope.iter().enumerate().filter_map(|(index, item)| {
            let Item::Function(function) = item else {
                return None;
            };
            let captures_mutables =
                function.effect != Effect::Pure && function.callee.as_var().is_some();
            let is_allowed = (!captures_mutables || index >= self.context.first_mutable)
                && (function.effect != Effect::Io || self.context.may_do_io);
            (is_allowed && function.cost <= self.remaining() && suits(function)).then_some(function)
        });
        let usable: Vec<&Callable> = usable.collect();
        let function = self.random.choice(usable)?.clone();
        self.context.spent += function.cost;
        let args = self.values(b, &function.params);
        Some((function, args))
    }

    fn local_function(&mut self, b: &mut Builder) {
        let most = if self.context.may_do_io {
            Effect::Io
        } else {
            Effect::State
        };
        let (effect, params, results) = (
            self.choose(&[Effect::Pure, most]),
            self.params(),
            self.results(),
        );
        let mut cost = 0;
        let callee = b.function(&types::signature(&params, &results), |b, args| {
            let budget = (self.remaining() / 4).min(500);
            let tail;
            (tail, cost) =
                self.closure(effect, budget, |g| g.returning(b, args, &params, &results));
            tail
        });
        self.scope.push(Item::Function(Callable {
            callee,
            params,
            results,
            effect,
            cost,
        }));
        for _ in 0..self.random.u8(1..3) {
            if let Some((function, args)) = self.known_call(b, |function| function.callee == callee)
            {
                let results = b.op(Op::Call(Call::new(effect, callee, &args)));
                self.bind_all(&results, &function.results);
            }
        }
    }

    /// Declares a join point that holds the rest of a block.
    fn rest(&mut self, b: &mut Builder, slots: &[Slot], count: usize, end: &End) -> Label {
        b.join(&types::reps(slots), |b, args| {
            let outer = self.scope.len();
            self.bind_all(args, slots);
            let tail = self.block(b, count, end);
            self.scope.truncate(outer);
            tail
        })
    }

    /// Branches, and joins again.
    fn diamond(&mut self, b: &mut Builder, count: usize, end: &End) -> Tail {
        let slots = self.results();
        let label = self.rest(b, &slots, count, end);
        self.branch(b, &self.end(Target::Jump(label), &slots))
    }

    fn arm(&mut self, b: &mut Builder, fields: &[Atom], slots: &[Slot], end: &End) -> Tail {
        self.nested(|g| {
            g.bind_all(fields, slots);
            let count = g.choose(&[0, 0, 1, 2]);
            g.block(b, count, end)
        })
    }

    fn plain_arm(&mut self, b: &mut Builder, end: &End) -> Body {
        b.body(|b| self.arm(b, &[], &[], end))
    }

    fn branch(&mut self, b: &mut Builder, end: &End) -> Tail {
        let (ty, mut variants) = match self.random.u8(..8) {
            0 => return self.switch(b, end),
            1 => (
                Type::List,
                vec![(CONS, vec![LAZY_INTEGER, Slot::lazy(Type::List)])],
            ),
            2..5 => (BOOL, self.data[0].variants.clone()),
            _ => {
                let index = self.random.usize(..self.data.len());
                (Type::Data(index), self.data[index].variants.clone())
            }
        };
        let value = self.value(b, Slot::strict(ty));
        self.random.shuffle(&mut variants);
        let kept = self.random.usize(1..=4);
        let needs_default = ty == Type::List || kept < variants.len();
        variants.truncate(kept);
        let alts = (variants.iter())
            .map(|(con, slots)| b.alt(*con, |b, fields| self.arm(b, fields, slots, end)))
            .collect();
        let default = needs_default.then(|| self.plain_arm(b, end));
        b.case(value, alts, default)
    }

    /// The arms are dense, or have an outlier. Some values take the default, unless it is unreachable.
    fn switch(&mut self, b: &mut Builder, end: &End) -> Tail {
        let (any, first, mask) = (
            self.value(b, INT),
            self.int_literal(),
            self.choose(&[1, 3, 7]),
        );
        let low_bits = masked(b, any, mask);
        let value = b.prim(Prim::IntAdd, &[low_bits, Atom::Int(first)]);
        let offsets = (0..=mask.min(4)).chain(self.one_in(3).then_some(1 << 40));
        let arms = offsets
            .map(|offset| (first.wrapping_add(offset), self.plain_arm(b, end)))
            .collect();
        let default = if mask < 4 {
            Body::default()
        } else {
            self.plain_arm(b, end)
        };
        b.switch(value, arms, default)
    }

    fn state_and_rounds(&mut self) -> (Vec<Slot>, u64) {
        let count = self.width(&[0, 1, 2, 3, 3, 18]);
        let most = self.remaining() / ITERATION_COST;
        (
            [vec![INT], self.storable_slots(count)].concat(),
            self.random.u64(most / 2..=most).max(1),
        )
    }

    /// Generates code that runs `rounds` times.
    fn repeated<T>(&mut self, rounds: u64, generate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.context;
        (self.context.spent, self.context.budget) = (0, self.remaining() / rounds);
        let result = generate(self);
        (self.context.spent, self.context.budget) =
            (outer.spent + rounds * self.context.spent, outer.budget);
        result
    }

    /// One round of a loop or a recursion, whose `args` are a counter and then the state.
    fn round(
        &mut self,
        b: &mut Builder,
        args: &[Atom],
        state: &[Slot],
        done: Tail,
        next: impl FnOnce(Atom) -> Target,
    ) -> Tail {
        let is_done = b.prim(Prim::IntLe, &[args[0], Atom::Int(0)]);
        let more = b.body(|b| {
            let counter = b.prim(Prim::IntSub, &[args[0], Atom::Int(1)]);
            let (end, count) = (self.end(next(counter), state), self.random.usize(1..5));
            self.bind(args[0], INT);
            self.bind_all(&args[1..], state);
            self.block(b, count, &end)
        });
        b.branch(is_done, done.into(), more)
    }

    /// One join point that jumps to itself, or two that take turns.
    pub fn counted_loop(&mut self, b: &mut Builder, count: usize, end: &End) -> Tail {
        let (state, rounds) = self.state_and_rounds();
        let start = [vec![Atom::Int(rounds as i64)], self.values(b, &state)].concat();
        // What follows is generated first, and must leave the loop its budget.
        let reserved = rounds * ITERATION_COST;
        self.context.spent += reserved / 2;
        let exit = self.rest(b, &state, count, end);
        self.context.spent -= reserved / 2;

        let params = types::reps(&[&[INT], &state[..]].concat());
        let group = vec![&params[..]; self.choose(&[1, 1, 2])];
        let labels = b.loops(&group, |b, index, labels, args| {
            let (done, next) = (b.jump(exit, &args[1..]), labels[(index + 1) % labels.len()]);
            self.repeated(rounds, |g| {
                g.nested(|g| g.round(b, args, &state, done, |n| Target::Repeat(next, n)))
            })
        });
        b.jump(labels[0], &start)
    }

    /// Two local functions that call each other. The second may work on after its call.
    pub fn recursion(&mut self, b: &mut Builder) {
        let (mut state, rounds) = self.state_and_rounds();
        state.truncate(limits::RESULTS);
        let start = [vec![Atom::Int(rounds as i64)], self.values(b, &state)].concat();
        let signature = types::signature(&[&[INT], &state[..]].concat(), &state);
        let (is_deep, budget) = (self.one_in(2), self.remaining() / rounds);
        let group = b.rec(
            &[Some(signature.clone()), Some(signature.clone())],
            |b, index, group| {
                b.function_object(&signature, |b, args| {
                    let (tail, cost) = self.closure(Effect::Pure, budget / 2, |g| match index {
                        0 => g.round(b, args, &state, b.ret(&args[1..]), |n| {
                            Target::Recurse(group[1], n)
                        }),
                        _ if is_deep => {
                            let results = b.op(Op::Call(Call::new(Effect::Pure, group[0], args)));
                            g.bind_all(&args[1..], &state);
                            g.returning(b, &results, &state, &state)
                        }
                        _ => b.tail_call(Effect::Pure, group[0], args),
                    });
                    self.context.spent += rounds * cost;
                    tail
                })
            },
        );
        let results = b.op(Op::Call(Call::new(Effect::Pure, group[0], &start)));
        self.bind_all(&results, &state);
    }
}
