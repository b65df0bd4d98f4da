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
pub mod invariants;
mod kernel;
mod pipeline;
mod size;
mod states;
mod types;
mod values;

pub use size::Size;

use crate::{Archive, Atom, Builder, Con, Effect, Inline, Linker, Program, Signature, Tail, parse};
use control::{End, Target};
use rustc_hash::FxHashMap;
use size::Shape;
use std::sync::LazyLock;
use types::{Data, INT, Slot, Type};

/// What every program is linked with, and its image as an archive.
static SUPPORT: LazyLock<(Program, Vec<u8>)> = LazyLock::new(|| {
    let support = parse("support.fleet", include_str!("support.fleet")).expect("it is valid");
    let image = Archive::build(&support);
    (support, image)
});

/// The large executable program that a seed stands for.
pub fn generate(seed: u64) -> Program {
    generate_sized(seed, Size::Large)
}

pub fn generate_sized(seed: u64, size: Size) -> Program {
    let (support, image) = &*SUPPORT;
    let mut random = fastrand::Rng::with_seed(seed);
    let shape = size.shape(&mut random);
    let mut b = Builder::new("generated");
    let declared = support.globals.iter().map(|global| {
        let id = match global.def.signature() {
            Some(signature) => b.declare_function(&global.name, signature),
            None => b.declare(&global.name),
        };
        (&*global.name, id.into())
    });
    let mut generator = Generator {
        random,
        shape,
        code_left: shape.code,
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
        .program(generated)
        .programs(shape.has_pipeline.then(|| pipeline::generate(seed)))
        .programs(shape.has_kernel.then(|| kernel::generate(seed)))
        .programs(shape.has_invariants.then(|| invariants::generate(seed)))
        .archive(Archive::new(image))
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
    shape: Shape,
    /// How many more values the current global may compute in new ways.
    code_left: u32,
    support: FxHashMap<&'static str, Atom>,
    data: Vec<Data>,
    scope: Vec<Item>,
    context: Context,
    depth: usize,
    globals: usize,
}

impl Generator {
    fn program(&mut self, b: &mut Builder) {
        self.declare_data(b);
        for _ in 0..self
            .random
            .usize(self.shape.functions.0..self.shape.functions.1)
        {
            if self.one_in(4) {
                self.constant(b);
            }
            let effect = self.choose(&[Effect::Pure, Effect::Pure, Effect::Pure, Effect::State]);
            let (mut params, results) = (self.params(), self.results());
            if effect == Effect::State {
                params.push(self.mutable_slot());
            }
            let budget = self
                .choose(&[30, 150, 1000])
                .min(self.shape.cold_budget / 2);
            let function = self.global_function(b, params, results, effect, budget, false);
            self.scope.push(Item::Function(function));
        }
        let mut parts = Vec::new();
        for &is_hot in self.shape.parts {
            let budget = match is_hot {
                true => self.shape.hot_budget,
                false => self.shape.cold_budget,
            };
            let part = self.global_function(b, vec![], vec![INT], Effect::Io, budget, is_hot);
            parts.push(part.callee);
        }
        for (name, is_there) in [
            ("pipeline", self.shape.has_pipeline),
            ("kernel", self.shape.has_kernel),
            ("invariants", self.shape.has_invariants),
        ] {
            if is_there {
                parts.push(
                    b.declare_function(name, types::signature(&[], &[INT]))
                        .into(),
                );
            }
        }
        let main = b.declare_function("main", Signature::uniform(1));
        b.set_entry(main);
        b.define_function(main, |b, _| {
            for part in parts {
                let digest = b.call(Effect::Io, part, &[]);
                b.call(Effect::Io, self.support["print"], &[digest]);
            }
            b.ret(&[Atom::UNIT])
        });
    }

    fn constant(&mut self, b: &mut Builder) {
        let (id, ty) = (b.declare(&self.name("constant")), self.val_type());
        b.define_thunk(id, |b| {
            self.code_left = self.shape.code / 2;
            self.closure(Effect::Pure, self.shape.cold_budget, |g| {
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
        is_hot: bool,
    ) -> Callable {
        self.code_left = self.shape.code;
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
                g.global_body(b, &end, is_hot)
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

    fn global_body(&mut self, b: &mut Builder, end: &End, is_hot: bool) -> Tail {
        let count = self.random.usize(2..8);
        if !is_hot {
            if self.context.may_do_io {
                self.io(b);
            }
            return self.block(b, count, end);
        }
        self.statement(b);
        self.code_left = self.shape.code;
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
        self.depth > self.shape.depth || self.remaining() == 0 || self.code_left == 0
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

    /// One of these numbers of fields, parameters or the like, if the shape allows so many.
    fn width(&mut self, options: &[usize]) -> usize {
        self.choose(options).min(self.shape.width)
    }

    fn choose<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())]
    }
}

/// As `support.fleet` declares it.
const CONS: Con = Con::boxed(1, 2);
