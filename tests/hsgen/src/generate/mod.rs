//! Generates a well-typed program that terminates, and that has only one right output.
//!
//! Note [One right output]
//! A declaration sees only those before it, and all recursion comes from templates that count
//! down, take data apart, or yield an element at each step. So a value is bottom only by raising.
//! Which exception pure code raises is not defined, but whether it raises is: a program prints
//! each value as far as it is defined, and then one mark for any exception.
//!
//! A program that risks no bottom also calls `trace` here and there, which shows how often each
//! of those expressions is computed.

mod bindings;
mod choose;
mod classes;
mod data;
mod expressions;
mod literals;
mod patterns;
mod typelevel;

use crate::code::{Code, Program, code};
use crate::table::Row;
use crate::types::{Choices, Type};
use classes::Class;
use data::Data;
use fastrand::Rng;
use std::collections::HashSet;
pub use typelevel::Fault;

struct Generator {
    rng: Rng,
    names: usize,
    /// How often to risk a bottom. At 0, only overflow brings one.
    risk: u32,
    data: Vec<Data>,
    classes: Vec<Class>,
    /// The program's own top-level values.
    globals: Vec<Row>,
    locals: Vec<Row>,
    /// The texts of the rows that have been used.
    used: HashSet<String>,
    /// The type variables in scope, with their classes.
    variables: Vec<(String, Vec<String>)>,
}

pub fn generate(seed: u64) -> Program {
    Program {
        name: format!("P{seed}"),
        modules: Generator::new(seed).modules().into(),
    }
}

/// A module of one topic, with one fault.
pub fn generate_faulty(seed: u64) -> (Program, Fault) {
    let topic = Generator::new(seed).topic(true);
    let program = Program {
        name: format!("F{seed}"),
        modules: code![code![topic.parts, "main :: IO ()\nmain = return ()\n"]],
    };
    (program, topic.fault.expect("one was planted"))
}

impl Generator {
    fn new(seed: u64) -> Generator {
        let mut rng = Rng::with_seed(seed);
        Generator {
            risk: [0, 0, 1, 2, 4][rng.usize(0..5)],
            rng,
            names: 0,
            data: Vec::new(),
            classes: Vec::new(),
            globals: Vec::new(),
            locals: Vec::new(),
            used: HashSet::new(),
            variables: Vec::new(),
        }
    }

    fn modules(&mut self) -> Vec<Code> {
        let mut module = vec![include_str!("support.hs").into()];
        let (mut modules, mut checks) = (Vec::new(), Vec::new());
        let is_split = self.chance(25);
        for _ in 0..self.rng.usize(0..=2) {
            module.push(self.data_type().optional());
        }
        let topic = self.topic(false);
        for part in topic.parts {
            module.push(part.optional());
            if is_split && self.chance(30) {
                modules.push(std::mem::take(&mut module).into());
            }
        }
        for row in topic.rows {
            checks.push(self.check(Some(&row)));
            self.globals.push(row);
        }
        for _ in 0..self.rng.usize(1..=3) {
            if self.chance(15) {
                module.push(self.class().optional());
            }
            if is_split && self.chance(50) {
                modules.push(std::mem::take(&mut module).into());
            }
            let size = self.rng.usize(6..26);
            let (definition, row) = self.function(size, "\n");
            module.push(code![definition, "\n\n"].optional());
            checks.push(self.check(Some(&row)));
            self.globals.push(row);
        }
        checks.push(self.check(None));
        module.push(code!["main :: IO ()\nmain = do\n", checks, "  return ()\n"]);
        modules.push(module.into());
        modules
    }

    /// A statement that prints what a function yields, or else runs any action.
    fn check(&mut self, function: Option<&Row>) -> Code {
        let input = self.fresh("i");
        let action = self.scoped(|this| {
            this.locals.push(Row::new(&input, Type::named("Int")));
            match function {
                Some(row) => this.observe_call(row),
                None => this.expression(&Type::parse("Act IO ()"), 14),
            }
        });
        let last = self.number("Int");
        let function = Code::Closed(Box::new(code![format!("\\{input} -> "), action]));
        code![format!("  check {last} $ "), function, "\n"].optional()
    }

    fn observe_call(&mut self, row: &Row) -> Code {
        let mut choices = Choices::default();
        if row.context.iter().any(|(class, _)| class == "Monad") {
            let monad = self.pick(&["IO", "Lazy.State Int", "Strict.State Int"]);
            choices.0.push(("m".into(), Type::parse(monad)));
        }
        let mut row = row.clone();
        let wildcards = row.ty.parts().into_iter().filter(|part| part.is_wildcard());
        let shown: Vec<_> = (wildcards.map(|part| ("Show".into(), part.name.clone()))).collect();
        row.context.extend(shown);
        let (count, result) = row.ty.results().enumerate().last().expect("there is one");
        self.choose_rest(&row.ty, &row.context, &mut choices);
        let ty = result.with(&choices);
        let call = self.apply(&row, count, choices, 3 * count).annotated(&ty);
        match (ty.name.as_str(), ty.args.first().map(|m| m.name.as_str())) {
            ("Stream", _) => code!["say (take 7 ", call, ")"],
            ("Act", Some("IO")) => code![call, " >>= say"],
            ("Act", Some("Lazy.State")) => code!["say (Lazy.runState ", call, " 1)"],
            ("Act", _) => code!["say (Strict.runState ", call, " 1)"],
            _ => code!["say ", call],
        }
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(0..100) < percent
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(0..items.len())].clone()
    }

    /// Whatever `work` brings into scope leaves it afterwards.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (locals, variables) = (self.locals.len(), self.variables.len());
        let result = work(self);
        self.locals.truncate(locals);
        self.variables.truncate(variables);
        result
    }
}
