//! Says why optimised code still has a thunk, an eval or a box.

use lazyvm_fleet::{Atom, Body, Call, Class, Def, GlobalId, Object, Op, Program, Stmt, Tail, Var};
use lazyvm_vm::report::source_name;
use rustc_hash::{FxHashMap, FxHashSet};

pub const RAISES: &str = "may raise";
const UNKNOWN_CALLER: &str = "unknown caller: the function is passed as a value";

/// Without those of the closures that it builds.
fn each_own_body(body: &Body, visit: &mut impl FnMut(&Body)) {
    visit(body);
    body.stmts
        .iter()
        .flat_map(Stmt::joins)
        .for_each(|join| each_own_body(&join.body, visit));
    body.tail
        .branches(&mut |branch| each_own_body(branch, visit));
}

fn calls(body: &Body) -> impl Iterator<Item = &Call> {
    let inner = body.stmts.iter().filter_map(|stmt| match stmt {
        Stmt::Let {
            op: Op::Call(call), ..
        } => Some(call),
        _ => None,
    });
    inner.chain(if let Tail::Call(call, _) = &body.tail {
        Some(call)
    } else {
        None
    })
}

/// The globals that are mentioned other than to be called.
pub fn escaping(program: &Program) -> FxHashSet<GlobalId> {
    let mut mentions = FxHashMap::<GlobalId, i64>::default();
    for global in &program.globals {
        global.references(&mut |id| *mentions.entry(id).or_default() += 1);
        global.def.body().into_iter().for_each(|body| {
            body.all_bodies(&mut |body| {
                for call in calls(body) {
                    if let Atom::Global(id) = call.callee {
                        *mentions.entry(id).or_default() -= 1;
                    }
                }
            })
        });
    }
    program
        .ids()
        .filter(|id| program[*id].exported || mentions.get(id).is_some_and(|&count| count > 0))
        .collect()
}

/// Why a thunk that is not sure to be needed cannot be run at once all the same.
pub fn why_delayed(program: &Program, body: &Body, is_recursive: bool) -> String {
    let (mut raises, mut loops, mut evaluates, mut callee) = (false, false, false, None);
    each_own_body(body, &mut |body| {
        raises |= matches!(body.tail, Tail::Raise(..) | Tail::Unreachable);
        evaluates |= matches!(body.tail, Tail::Eval(..));
        callee = callee.or(calls(body).next().map(|call| call.callee));
        for stmt in &body.stmts {
            loops |= matches!(stmt, Stmt::Loop(_));
            match stmt {
                Stmt::Let {
                    op: Op::Eval(_), ..
                } => evaluates = true,
                Stmt::Let {
                    op: Op::Prim(prim, args),
                    ..
                } => {
                    let is_safe_divisor =
                        matches!(args[..], [_, Atom::Int(1..) | Atom::BoxedInt(1..)]);
                    raises |= prim.class() >= Class::Raises && !is_safe_divisor;
                }
                _ => {}
            }
        }
    });
    match callee {
        _ if body.as_selector().is_some() => {
            "it selects from a value that may not have been evaluated".into()
        }
        _ if raises => RAISES.into(),
        Some(Atom::Global(id)) => format!(
            "may raise or not end: it calls {}",
            source_name(&program[id].name)
        ),
        Some(_) => "may raise or not end: it calls a function value".into(),
        None if loops => "may not end: it has a loop".into(),
        None if is_recursive => "it is recursive".into(),
        None if evaluates => "may raise or not end: an operand may be a thunk".into(),
        None => "it is not known to be cheap".into(),
    }
}

/// Where the variables of one global come from, and where they go.
#[derive(Default)]
pub struct Uses {
    sources: FxHashMap<Var, &'static str>,
    sinks: FxHashMap<Var, &'static str>,
}

impl Uses {
    pub fn of(program: &Program, id: GlobalId, escapes: bool) -> Uses {
        let mut uses = Uses::default();
        if let Def::Fun(function) = &program[id].def {
            uses.come_from(
                &function.params,
                if escapes {
                    UNKNOWN_CALLER
                } else {
                    "a caller may pass a thunk"
                },
            );
        }
        program[id]
            .def
            .body()
            .into_iter()
            .for_each(|body| body.all_bodies(&mut |body| uses.body(program, body)));
        uses
    }

    fn come_from(&mut self, vars: &[Var], why: &'static str) {
        self.sources.extend(vars.iter().map(|&var| (var, why)));
    }

    fn go_to(&mut self, atoms: &[Atom], why: &'static str) {
        self.sinks
            .extend(atoms.iter().filter_map(|atom| Some((atom.as_var()?, why))));
    }

    fn body(&mut self, program: &Program, body: &Body) {
        for call in calls(body) {
            let is_known = matches!(call.callee, Atom::Global(id) if program[id].def.arity() == Some(call.args.len()));
            self.go_to(
                &call.args,
                if is_known {
                    "the callee takes it lazily, or at any type"
                } else {
                    "it goes to an unknown function"
                },
            );
        }
        for stmt in &body.stmts {
            match stmt {
                Stmt::Let {
                    vars,
                    op: Op::Prim(lazyvm_fleet::Prim::ValuePeek, _),
                    ..
                } => self.come_from(vars, "only if a test finds that it is still a thunk"),
                Stmt::Let {
                    vars,
                    op: Op::Prim(_, args),
                    ..
                } => {
                    self.come_from(vars, "it comes from an array, a reference or a handler");
                    self.go_to(args, "a primitive takes it boxed");
                }
                Stmt::Let {
                    vars,
                    op: Op::Call(_),
                    ..
                } => self.come_from(vars, "the call may yield a thunk"),
                _ => stmt.joins().iter().for_each(|join| {
                    self.come_from(
                        &join.params,
                        "a branch or a round of the loop may pass a thunk",
                    )
                }),
            }
            for binding in stmt.bindings() {
                match &binding.object {
                    Object::Con(_, fields) => self.go_to(fields, "it is stored in a constructor"),
                    Object::Fun(function) => self.come_from(&function.params, UNKNOWN_CALLER),
                    Object::Thunk(_) => self.come_from(&[binding.var], "its thunk was kept"),
                }
            }
        }
        match &body.tail {
            Tail::Case(case) => case.alts.iter().for_each(|alt| {
                self.come_from(&alt.fields, "a lazy field, which may hold a thunk")
            }),
            Tail::Return(atoms) => self.go_to(
                atoms,
                "it is the result of a thunk, or goes to an unknown caller",
            ),
            Tail::Jump(_, atoms) => self.go_to(atoms, "it meets values that are boxed"),
            _ => {}
        }
    }

    pub fn why_evaluated(&self, atom: Atom) -> &'static str {
        match atom.as_var() {
            Some(var) => self.sources.get(&var).unwrap_or(&"it may be a thunk"),
            None => "a top-level constant, computed at its first use",
        }
    }

    pub fn why_boxed(&self, var: Var) -> &'static str {
        self.sinks.get(&var).unwrap_or(&"a closure holds it")
    }
}
