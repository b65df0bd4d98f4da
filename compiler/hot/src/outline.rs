//! Finds the Fleet behind a cell, and copies it out of its global. See Note [On-stack replacement].

use crate::Snapshot;
use crate::entrance::{Entrance, Spot};
use lazyvm_fleet::unit::{Cut, Home, Programs};
use lazyvm_fleet::{
    Atom, Body, Def, Function, Label, Object, Op, Renamer, Rep, Reps, Stmt, Supply, Tail, Var,
};
use lazyvm_lir::Origin;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Looks into the globals that roots and closures are part of.
pub struct Outliner<'p, P> {
    pub programs: &'p P,
    objects: FxHashMap<Home, FxHashMap<Var, &'p Object>>,
}

impl<'p, P: Programs> Outliner<'p, P> {
    pub fn new(programs: &'p P) -> Self {
        let objects = FxHashMap::default();
        Outliner { programs, objects }
    }

    fn body(&self, home: Home) -> &'p Body {
        (self.programs.global(home).def.body()).expect("a cell's global has code")
    }

    /// The object that a variable of a global is bound to.
    pub fn object(&mut self, home: Home, var: Var) -> &'p Object {
        let body = self.body(home);
        self.objects.entry(home).or_insert_with(|| {
            let mut objects = FxHashMap::default();
            each_stmt(body, &mut |stmt| {
                objects.extend(stmt.bindings().iter().map(|it| (it.var, &it.object)))
            });
            objects
        })[&var]
    }

    /// The code of each closure in a snapshot, once.
    pub fn closures(&mut self, snapshot: &Snapshot) -> Vec<(Home, Var, &'p Body)> {
        let origins = snapshot
            .closures()
            .filter_map(|it| Some((it.home?, it.origin()?.var)));
        let body = |(home, var)| Some((home, var, self.object(home, var).body()?));
        BTreeSet::from_iter(origins)
            .into_iter()
            .filter_map(body)
            .collect()
    }

    /// The body of the function or thunk that an entrance is in, and its results.
    pub fn enclosing(&mut self, entrance: &Entrance) -> (&'p Body, Reps) {
        let (function, body) = match &entrance.code.origin {
            Origin::Closure(origin) => match self.object(entrance.home, origin.var) {
                Object::Fun(function) => (Some(&**function), &function.body),
                other => (None, other.body().expect("a closure has code")),
            },
            _ => match &self.programs.global(entrance.home).def {
                Def::Fun(function) => (Some(function), &function.body),
                _ => (None, self.body(entrance.home)),
            },
        };
        let results = function.map_or(Reps::from_slice(&[Rep::Val]), |it| it.results.clone());
        (body, results)
    }

    /// The declarations of all the join points that a loop can come to, outermost first. An outer
    /// loop among them holds the inner ones a second time.
    pub fn joins(&mut self, entrance: &Entrance, label: Label) -> Vec<&'p Stmt> {
        let mut in_scope = Vec::new();
        let is_found = find_join(self.enclosing(entrance).0, label, &mut in_scope);
        assert!(is_found, "lowering saw the loop");
        let (mut wanted, mut joins) = (FxHashSet::from_iter([label]), Vec::new());
        for stmt in in_scope.into_iter().rev() {
            if stmt.joins().iter().any(|join| wanted.contains(&join.label)) {
                joins.push(stmt);
                stmt.children(&mut |body| {
                    body.all_bodies(&mut |body| {
                        if let Tail::Jump(label, _) = body.tail {
                            wanted.insert(label);
                        }
                    })
                });
            }
        }
        joins.reverse();
        joins
    }

    /// The code that a root has a copy of, apart from whole globals.
    pub fn parts(&mut self, entrance: &Entrance) -> Vec<&'p Body> {
        let Spot::Loop(label) = entrance.spot() else {
            return vec![self.enclosing(entrance).0];
        };
        let joins = self.joins(entrance, label).into_iter();
        joins.flat_map(|it| it.joins()).map(|it| &it.body).collect()
    }

    /// A body that enters a loop. `live` has the value of each variable that is live there.
    pub fn enter_loop(
        &mut self,
        cut: &mut Cut<P>,
        (entrance, label): (&Entrance, Label),
        live: &FxHashMap<Var, Atom>,
        supply: &mut Supply,
    ) -> Body {
        let (home, aliases) = (entrance.home, aliases(self.body(entrance.home)));
        let value = |cut: &mut Cut<P>, mut var: Var| loop {
            match (live.get(&var), aliases.get(&var)) {
                (Some(&value), _) => return value,
                (_, Some(&Atom::Var(other))) => var = other,
                (_, Some(&constant)) => return translate_atom(cut, home, constant),
                (None, None) => return absent(var.rep()),
            }
        };
        let (mut labels, mut body) = (Vec::new(), Body::default());
        for original in self.joins(entrance, label) {
            let mut part = Body::from(Tail::Unreachable);
            part.stmts.push(original.clone());
            let mut renamer = Renamer::continuing(*supply);
            for var in part.free_vars(&[]) {
                renamer.substitute(var, value(cut, var));
            }
            for &(old, new) in &labels {
                renamer.redirect(old, new);
            }
            let mut part = translate_body(cut, home, part);
            renamer.body(&mut part);
            *supply = renamer.supply;
            for (old, new) in original.joins().iter().zip(part.stmts[0].joins()) {
                labels.push((old.label, new.label));
                if old.label == label {
                    let args = old.params.iter().map(|&param| value(cut, param));
                    body.tail = Tail::Jump(new.label, args.collect());
                }
            }
            body.stmts.append(&mut part.stmts);
        }
        body
    }
}

/// Stands for a value that nothing reads.
pub fn absent(rep: Rep) -> Atom {
    match rep {
        Rep::Val => Atom::UNIT,
        Rep::I64 => Atom::Int(0),
        Rep::F64 => Atom::Float(0),
    }
}

/// A copy of a closure of the global at `home`, with these values for its free variables.
pub fn copy_closure<P: Programs>(
    cut: &mut Cut<P>,
    (home, object): (Home, &Object),
    values: impl Iterator<Item = (Var, Atom)>,
    supply: &mut Supply,
) -> Object {
    let (mut renamer, mut copy) = (Renamer::continuing(*supply), object.clone());
    values.for_each(|(var, value)| renamer.substitute(var, value));
    let body = copy.body_mut().expect("a closure has code");
    *body = translate_body(cut, home, std::mem::take(body));
    match &mut copy {
        Object::Fun(function) => {
            let function: &mut Function = function;
            renamer.function(function);
            // Other calls may share the copy.
            function.one_shot = false;
        }
        other => renamer.body(other.body_mut().expect("a closure has code")),
    }
    *supply = renamer.supply;
    copy
}

pub fn translate_body<P: Programs>(cut: &mut Cut<P>, home: Home, body: Body) -> Body {
    let mut def = Def::Thunk(body);
    cut.translate(home.program, &mut def);
    std::mem::take(def.body_mut().expect("it is a thunk"))
}

fn translate_atom<P: Programs>(cut: &mut Cut<P>, home: Home, atom: Atom) -> Atom {
    let returns = Tail::Return([atom].into_iter().collect());
    let mut translated = atom;
    (translate_body(cut, home, returns.into()).tail).atoms(&mut |&atom| translated = atom);
    translated
}

/// The variables that lowering may have given no register, each with what it then stands for.
fn aliases(body: &Body) -> FxHashMap<Var, Atom> {
    let mut aliases = FxHashMap::default();
    each_stmt(body, &mut |stmt| {
        if let Stmt::Let {
            vars,
            op: Op::Move(atom) | Op::Eval(atom),
            ..
        } = stmt
        {
            aliases.insert(vars[0], *atom);
        }
    });
    aliases
}

fn branches(tail: &Tail) -> Vec<&Body> {
    match tail {
        Tail::Case(case) => (case.alts.iter().map(|it| &it.body).chain(&case.default)).collect(),
        Tail::Switch(it) => (it.arms.iter().map(|arm| &arm.1).chain([&it.default])).collect(),
        _ => Vec::new(),
    }
}

fn each_stmt<'b>(body: &'b Body, f: &mut impl FnMut(&'b Stmt)) {
    for stmt in &body.stmts {
        f(stmt);
        let closures = stmt.bindings().iter().filter_map(|it| it.object.body());
        (closures.chain(stmt.joins().iter().map(|it| &it.body))).for_each(|it| each_stmt(it, f));
    }
    branches(&body.tail).iter().for_each(|it| each_stmt(it, f));
}

/// Leaves in `scope` the declarations of join points that are in scope at that of `label`, and last
/// its own. It does not look inside closures.
fn find_join<'b>(body: &'b Body, label: Label, scope: &mut Vec<&'b Stmt>) -> bool {
    let outer = scope.len();
    for stmt in body.stmts.iter().filter(|stmt| !stmt.joins().is_empty()) {
        scope.push(stmt);
        let joins = stmt.joins();
        if joins.iter().any(|join| join.label == label)
            || joins.iter().any(|join| find_join(&join.body, label, scope))
        {
            return true;
        }
    }
    let is_found = (branches(&body.tail).iter()).any(|branch| find_join(branch, label, scope));
    if !is_found {
        scope.truncate(outer);
    }
    is_found
}
