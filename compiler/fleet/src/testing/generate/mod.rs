//! Random programs, for comparing the reference evaluator with passes and tiers.
//!
//! Every program ends with status 0, never faults, and prints digests that have
//! exactly one right value:
//! - It is generated from simple types, which also say what is evaluated.
//! - Every loop counts down, and calls are paid for from a budget of steps.
//! - What may fail is either never evaluated, or is the only thing that can fail
//!   under its `catch`, so imprecise exceptions leave no choice.
//! - A pure closure never sees a mutable object that was made outside it.

mod control;
mod effects;
mod pipeline;
mod types;
mod values;

use crate::{Atom, Builder, Con, Effect, Inline, Linker, Program, Signature, Tail, parse};
use control::{End, Target};
use rustc_hash::FxHashMap;
use types::{Data, INT, Slot, Type};

/// Steps for a part of `main` whose loops are hot enough to change tier.
const HOT_BUDGET: u64 = 400_000;
const COLD_BUDGET: u64 = 4_000;
/// Below this many bodies, only the simplest code is made.
const MAX_DEPTH: usize = 4;

/// The executable program that a seed stands for.
pub fn generate(seed: u64) -> Program {
    let support = parse("support.fleet", include_str!("support.fleet")).expect("it is valid");
    let mut b = Builder::new("generated");
    let declared = support.globals.iter().map(|global| {
        let id = match global.def.signature() {
            Some(signature) => b.declare_function(&global.name, signature),
            None => b.declare(&global.name),
        };
        (global.name.to_string(), id.into())
    });
    let mut generator = Generator {
        random: fastrand::Rng::with_seed(seed),
        support: declared.collect(),
        data: Vec::new(),
        scope: Vec::new(),
        context: Context::default(),
        depth: 0,
        globals: 0,
    };
    generator.program(&mut b);
    let generated = b
        .finish()
        .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    let linked = Linker::new()
        .programs([generated, support, pipeline::generate(seed)])
        .link();
    linked.expect("the declarations are the support's own")
}

/// Something in scope.
#[derive(Clone)]
enum Item {
    Value(Atom, Slot),
    Function(Callable),
}

/// A function that is only the callee of known calls.
#[derive(Clone)]
struct Callable {
    callee: Atom,
    params: Vec<Slot>,
    results: Vec<Slot>,
    effect: Effect,
    cost: u64,
}

/// What the code that is being generated may do.
#[derive(Clone, Copy, Default)]
struct Context {
    may_do_io: bool,
    /// Mutable objects, and local functions with effects, are usable from this item on.
    first_mutable: usize,
    /// An estimate of the steps taken so far.
    spent: u64,
    budget: u64,
}

struct Generator {
    random: fastrand::Rng,
    support: FxHashMap<String, Atom>,
    data: Vec<Data>,
    scope: Vec<Item>,
    context: Context,
    depth: usize,
    globals: usize,
}

impl Generator {
    fn program(&mut self, b: &mut Builder) {
        self.declare_data(b);
        for _ in 0..self.random.usize(3..9) {
            if self.one_in(4) {
                self.constant(b);
            }
            let effect = self.choose(&[Effect::Pure, Effect::Pure, Effect::Pure, Effect::State]);
            let (mut params, results) = (self.params(), self.results());
            if effect == Effect::State {
                params.push(self.mutable_slot());
            }
            let budget = self.choose(&[30, 150, 1000]);
            let function = self.global_function(b, params, results, effect, budget);
            self.scope.push(Item::Function(function));
        }
        let budgets = [
            COLD_BUDGET,
            HOT_BUDGET,
            COLD_BUDGET,
            HOT_BUDGET,
            COLD_BUDGET,
        ];
        let parts =
            budgets.map(|budget| self.global_function(b, vec![], vec![INT], Effect::Io, budget));
        let pipeline = b.declare_function("pipeline", types::signature(&[], &[INT]));
        let main = b.declare_function("main", Signature::uniform(1));
        b.set_entry(main);
        b.define_function(main, |b, _| {
            for part in parts
                .map(|part| part.callee)
                .into_iter()
                .chain([pipeline.into()])
            {
                let digest = b.call(Effect::Io, part, &[]);
                b.call(Effect::Io, self.support["print"], &[digest]);
            }
            b.ret(&[Atom::UNIT])
        });
    }

    fn constant(&mut self, b: &mut Builder) {
        let (id, ty) = (b.declare(&self.name("constant")), self.val_type());
        b.define_thunk(id, |b| {
            self.closure(Effect::Pure, COLD_BUDGET, |g| {
                g.returning(b, &[], &[], &[Slot::strict(ty)])
            })
            .0
        });
        self.bind(id.into(), Slot::lazy(ty));
    }

    fn global_function(
        &mut self,
        b: &mut Builder,
        params: Vec<Slot>,
        results: Vec<Slot>,
        effect: Effect,
        budget: u64,
    ) -> Callable {
        let id = b.declare_function(&self.name("function"), types::signature(&params, &results));
        if self.one_in(3) {
            b.hints(id).inline = Inline::Never;
        }
        let mut cost = 0;
        b.define_function(id, |b, args| {
            b.at("generated", id.0, 1);
            let tail;
            (tail, cost) = self.closure(effect, budget, |g| {
                let end = g.end(Target::Return, &results);
                g.bind_all(args, &params);
                g.global_body(b, &end)
            });
            tail
        });
        Callable {
            callee: id.into(),
            params,
            results,
            effect,
            cost,
        }
    }

    fn global_body(&mut self, b: &mut Builder, end: &End) -> Tail {
        let count = self.random.usize(2..8);
        if self.context.budget < HOT_BUDGET {
            if self.context.may_do_io {
                self.io(b);
            }
            return self.block(b, count, end);
        }
        self.statement(b);
        match self.one_in(3) {
            true => self.recursion(b),
            false => return self.counted_loop(b, count, end),
        }
        self.block(b, count, end)
    }

    /// Generates the body of a function or thunk, and also yields what one run of it costs.
    fn closure<T>(
        &mut self,
        effect: Effect,
        budget: u64,
        generate: impl FnOnce(&mut Self) -> T,
    ) -> (T, u64) {
        let outer = self.context;
        self.context = Context {
            may_do_io: effect == Effect::Io,
            first_mutable: if effect == Effect::Pure {
                self.scope.len()
            } else {
                outer.first_mutable
            },
            spent: 1,
            budget,
        };
        let result = self.nested(generate);
        (result, std::mem::replace(&mut self.context, outer).spent)
    }

    /// Generates a body, whose variables then go out of scope.
    fn nested<T>(&mut self, generate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        self.depth += 1;
        let result = generate(self);
        self.depth -= 1;
        self.scope.truncate(outer);
        result
    }

    fn remaining(&self) -> u64 {
        self.context.budget.saturating_sub(self.context.spent)
    }

    /// Pays, if the budget allows.
    fn afford(&mut self, cost: u64) -> bool {
        let can = cost <= self.remaining();
        self.context.spent += if can { cost } else { 0 };
        can
    }

    fn is_exhausted(&self) -> bool {
        self.depth > MAX_DEPTH || self.remaining() == 0
    }

    fn bind(&mut self, atom: Atom, slot: Slot) {
        self.scope.push(Item::Value(atom, slot));
    }

    fn bind_all(&mut self, atoms: &[Atom], slots: &[Slot]) {
        atoms
            .iter()
            .zip(slots)
            .for_each(|(&atom, &slot)| self.bind(atom, slot));
    }

    /// The usable values from an item of the scope on.
    fn values_from(&self, first: usize) -> Vec<(Atom, Slot)> {
        let usable = |(index, item): (usize, &Item)| match *item {
            Item::Value(atom, slot)
                if !slot.ty.is_mutable() || index >= self.context.first_mutable =>
            {
                Some((atom, slot))
            }
            _ => None,
        };
        self.scope
            .iter()
            .enumerate()
            .skip(first)
            .filter_map(usable)
            .collect()
    }

    /// A value in scope. Recent ones are likelier, which makes long chains of dependence.
    fn pick(&mut self, suits: impl Fn(Type) -> bool) -> Option<(Atom, Slot)> {
        let mut values = self.values_from(0);
        values.retain(|(_, slot)| suits(slot.ty));
        let oldest = if self.one_in(2) {
            values.len().saturating_sub(3)
        } else {
            0
        };
        self.random.choice(&values[oldest..]).copied()
    }

    fn support_call(&self, b: &mut Builder, name: &str, args: &[Atom]) -> Atom {
        b.call(Effect::Pure, self.support[name], args)
    }

    fn name(&mut self, stem: &str) -> String {
        self.globals += 1;
        format!("{stem}{}", self.globals)
    }

    fn one_in(&mut self, n: u32) -> bool {
        self.random.u32(..n) == 0
    }

    fn choose<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())]
    }
}

/// As `support.fleet` declares it.
const CONS: Con = Con::boxed(1, 2);
