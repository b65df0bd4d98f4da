//! Gives a copy of a body binders of its own.

use lazyvm_fleet::{Atom, Body, Label, Object, Stmt, Supply, Tail, Var};
use rustc_hash::FxHashMap;

pub fn rename(body: &mut Body, supply: &mut Supply) {
    let mut vars: FxHashMap<Var, Var> = FxHashMap::default();
    let mut labels: FxHashMap<Label, Label> = FxHashMap::default();
    body.all_bodies_mut(&mut |body| {
        for join in body.stmts.iter_mut().flat_map(Stmt::joins_mut) {
            join.label = *labels.entry(join.label).or_insert(supply.label());
        }
        binders(body, &mut |var| {
            *var = *vars.entry(*var).or_insert(supply.var(var.rep()));
        });
        if let Tail::Jump(label, _) = &mut body.tail {
            *label = *labels.get(label).unwrap_or(label);
        }
    });
    body.all_atoms_mut(&mut |atom| {
        if let Atom::Var(var) = atom {
            *var = *vars.get(var).unwrap_or(var);
        }
    });
}

/// Visits what a body binds, leaving out the bodies inside it.
fn binders(body: &mut Body, f: &mut impl FnMut(&mut Var)) {
    for stmt in &mut body.stmts {
        if let Stmt::Let { vars, .. } = stmt {
            vars.iter_mut().for_each(&mut *f);
        }
        for binding in stmt.bindings_mut() {
            f(&mut binding.var);
            if let Object::Fun(function) = &mut binding.object {
                function.params.iter_mut().for_each(&mut *f);
            }
        }
        for join in stmt.joins_mut() {
            join.params.iter_mut().for_each(&mut *f);
        }
    }
    if let Tail::Case(case) = &mut body.tail {
        (case.alts.iter_mut().flat_map(|alt| &mut alt.fields)).for_each(f);
    }
}
