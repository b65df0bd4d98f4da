//! The places in one global whose rewrite depends on how the global is used.

use super::{Mentions, Slot, Test};
use crate::cheap::{Need, constant_meets, is_cheap, needs};
use crate::probe::Probe;
use lazyvm_demand::block::own_bodies;
use lazyvm_fleet::{Atom, Body, Global, Object, Op, Stmt, Tail};
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub struct Annotations(pub Vec<Annotation>);

#[derive(Serialize, Deserialize)]
pub enum Annotation {
    /// Stands for every `eval` of one variable, since they all go or all stay.
    Eval(Slot),
    Probe {
        probe: Probe,
        operand: Slot,
        result: Slot,
    },
    /// With what would make it cheap and total, if anything would.
    Thunk(Slot, Option<Vec<Condition>>),
}

#[derive(Serialize, Deserialize)]
pub enum Condition {
    Meets(Slot, Need),
    /// The variable holds only values, and thunks that go too.
    Ready(Slot),
    /// The global of this mention is no thunk.
    IsValue(u32),
    /// All that the variable holds passes one of the tests.
    Passes(Slot, Vec<Test>),
}

impl Annotations {
    pub fn of(global: &Global, mentions: &Mentions) -> Annotations {
        let Some(body) = global.def.body() else {
            return Annotations::default();
        };
        let (mut all, mut evaluated) = (Vec::new(), vec![false; global.supply.vars as usize]);
        let mut eval = |atom: &Atom| {
            let var = atom.as_var()?;
            let is_first = !std::mem::replace(&mut evaluated[var.index()], true);
            is_first.then_some(Annotation::Eval(Slot::of(var)))
        };
        body.all_bodies(&mut |body| {
            for stmt in &body.stmts {
                if let Stmt::Let { vars, op, .. } = stmt {
                    all.extend(match op {
                        Op::Eval(atom) => eval(atom),
                        Op::Prim(prim, args) => Probe::of(*prim).and_then(|probe| {
                            Some(Annotation::Probe {
                                probe,
                                operand: Slot::of(args[0].as_var()?),
                                result: Slot::of(vars[0]),
                            })
                        }),
                        _ => None,
                    });
                }
                for binding in stmt.bindings() {
                    if let Object::Thunk(thunk) = &binding.object {
                        // A thunk in a `rec` may need one that does not exist yet.
                        let alone = matches!(stmt, Stmt::Alloc(_));
                        let conditions = alone.then(|| conditions(&thunk.body, mentions));
                        all.push(Annotation::Thunk(
                            Slot::of(binding.var),
                            conditions.flatten(),
                        ));
                    }
                }
            }
            if let Tail::Eval(atom, _) = &body.tail {
                all.extend(eval(atom));
            }
        });
        Annotations(all)
    }
}

fn conditions(thunk: &Body, mentions: &Mentions) -> Option<Vec<Condition>> {
    let mut found = Conditions {
        mentions,
        all: Vec::new(),
    };
    let mut possible = is_cheap(thunk);
    if possible {
        own_bodies(thunk, &mut |body| {
            possible = possible && found.body(body).is_some()
        });
    }
    possible.then_some(found.all)
}

/// Each method yields `None` if no context could make the code total.
struct Conditions<'a> {
    mentions: &'a Mentions,
    all: Vec<Condition>,
}

impl Conditions<'_> {
    fn body(&mut self, body: &Body) -> Option<()> {
        if body.fails() {
            return None;
        }
        for stmt in &body.stmts {
            match stmt {
                Stmt::Let {
                    op: Op::Eval(atom), ..
                } => self.eval(atom)?,
                Stmt::Let {
                    op: Op::Prim(prim, args),
                    ..
                } => needs(*prim, args).try_for_each(|(atom, need)| {
                    self.meet(args.iter().find(|&&arg| arg == atom)?, need)
                })?,
                _ => {}
            }
        }
        match &body.tail {
            Tail::Eval(atom, _) => self.eval(atom),
            Tail::Case(case) if case.default.is_some() => self.eval(&case.value),
            Tail::Case(case) => {
                let tests = case.alts.iter().map(|alt| Test::Con(alt.con)).collect();
                (self.all).push(Condition::Passes(Slot::of(case.value.as_var()?), tests));
                Some(())
            }
            _ => Some(()),
        }
    }

    fn eval(&mut self, atom: &Atom) -> Option<()> {
        let Atom::Var(var) = *atom else {
            return self.meet(atom, Need::Evaluated);
        };
        self.all.push(Condition::Ready(Slot::of(var)));
        Some(())
    }

    fn meet(&mut self, atom: &Atom, need: Need) -> Option<()> {
        self.all.push(match (*atom, need) {
            (Atom::Var(_), Need::Positive) => return None,
            (Atom::Var(var), _) => Condition::Meets(Slot::of(var), need),
            (Atom::Global(_), Need::Evaluated) => Condition::IsValue(self.mentions.number(atom)),
            _ => return constant_meets(*atom, need).then_some(()),
        });
        Some(())
    }
}
